/* Tables as people save them. Each holds the same scores, or must be refused. */
#include "tests/support.h"

#include <stdio.h>

static void release_decision(void *decision)
{
    wr_decision_free(decision);
}

static const wr_decision *read_file(const char *path, bool independent)
{
    wr_select_options options = wr_default_select_options();
    wr_decision *decision = NULL;
    wr_error error;

    options.method = "equal";
    options.independent = independent;
    if (wr_select_table(path, &options, &decision, &error) != WR_OK) {
        fail_at(__FILE__, __LINE__, "%s", error.message);
    }
    return keep(decision, release_decision);
}

static const char *summary_of(const wr_decision *decision)
{
    const char *summary = "";

    for (size_t i = 0; wr_decision_contender(decision, i); i++) {
        const wr_contender *c = wr_decision_contender(decision, i);

        summary = text_of("%s%s %d %.9g; ", summary, c->name, (int)c->trials, c->mean);
    }
    return summary;
}

static const wr_decision *read_table(const char *contents)
{
    return read_file(write_scratch("table.csv", contents), false);
}

#define USUAL "a 3 2.5; b 3 1000.25; "

TEST(every_way_of_saving_gives_the_same_scores)
{
    static const char *const tables[] = {
        "a,b\n1.5,1000.5\n2.5,1000\n3.5,1000.25\n",
        "\xef\xbb\xbf\"a\",\"b\"\r\n1.5,1000.5\r\n2.5,1000\r\n3.5,1000.25",
        "a;b\r1,5;1000,5\r2,5;1000\r3,5;1000,25\r",
        "a;b\n1,5;1.000,5\n2,5;1.000\n3,5;1 000,25\n",
        "a,b\n1.5,\"1,000.5\"\n2.5,\"1,000\"\n3.5,\"$1,000.25\"\n",
        "a,b\n\"1,5\",\"1000,5\"\n\"2,5\",1000\n\"3,5\",\"1000,25\"\n",
        "sep=;\na;b\n1.5;1000.5\n2.5;1E3\n350%;1000.25\n",
        "a\tb\n 1.5 \t1000.5\n2.5\t1000\n3.5\t1000.25\n",
        "a  b\n1.5  1000.5\n2.5  1000\n3.5  1000.25\n",
        "Results, run 7,\n,,\n\na,b,\n1.5,1000.5,\n,,\n2.5,1000,\n\n3.5,1000.25,\n,,\n",
        "Results\na;b\nms;ms\n1,5;1000,5\n2,5;1000\n3,5;1000,25\n",
        "# seeds 1 to 3\nrun,a,b\n1,1.5,1000.5\n2,2.5,1000\n3,3.5,1000.25\nMean,2.5,1000.25\n",
        ",a,b\n0,1.5,1000.5\n1,2.5,1000\n2,3.5,1000.25\n",
        "a,b\n1,1.5,1000.5\n2,2.5,1000\n3,3.5,1000.25\n",
        "a,b\n1.5,1000.5\n9,NA\n2.5,1000\n3.5,1000.25\n",
        "design,cost\na,1.5\na,2.5\na,3.5\nb,1000.5\nb,1000\nb,1000.25\n",
        "a,1.5\nb,1000.5\na,2.5\nb,1000\na,3.5\nb,1000.25\n",
        "Score;Rep;Name\n3,5;3;a\n1000;2;b\n1,5;1;a\n1000,25;3;b\n2,5;2;a\n1000,5;1;b\n",
        "day,a,b\nMon,1.5,1000.5\nTue,2.5,1000\nWed,3.5,1000.25\nTotal,7.5,3000.75\nSE,0.6,0.1\n",
        "a,b\nminutes,minutes\n1.5,1000.5\n2.5,1000\n3.5,1000.25\n",
        "a,b,Total\n1.5,1000.5,1002\n2.5,1000,1002.5\n3.5,1000.25,1003.75\n",
    };

    for (size_t i = 0; i < WR_COUNT(tables); i++) {
        assert_string_equal(summary_of(read_table(tables[i])), USUAL);
    }
}

TEST(utf16_and_windows_1252_keep_their_names)
{
    const char *plain = "S\xfc"
                        "d\tb\r\n1,5\t2\r\n2,5\t4\r\n";
    FILE *file = fopen(scratch_path("wide.csv"), "wb");

    require(file && fputs("\xff\xfe", file) != EOF);
    for (const char *c = plain; *c != '\0'; c++) {
        require(fputc(*c, file) != EOF && fputc(0, file) != EOF);
    }
    require(fclose(file) == 0);

    assert_string_equal(summary_of(read_file(scratch_path("wide.csv"), false)),
                        "S\u00fcd 2 2; b 2 3; ");
    assert_string_equal(summary_of(read_table(plain)), "S\u00fcd 2 2; b 2 3; ");
    assert_contains(wr_decision_note(read_table(plain), 0), "Windows-1252");
}

TEST(a_mark_that_reads_either_way_follows_its_neighbours_and_is_noted)
{
    static const char *const cases[][3] = {
        {"a;b\n1.100;1.300\n900;1.500\n1.300;1.400\n", "a 3 1100; b 3 1400; ", "thousands"},
        {"run;a;b\n1;1.100;1.300\n2;1.300;1.500\n", "a 2 1.2; b 2 1.4; ", "decimal"},
        {"a\tb\n1,100\t1,300\n2\t1,500\n1,400\t1,400\n", "a 3 1.5; b 3 1.4; ", "decimal"},
        {"a,b\n\"1,100\",\"1,300\"\n\"1,300\",\"1,500\"\n", "a 2 1200; b 2 1400; ", "thousands"},
    };

    for (size_t i = 0; i < WR_COUNT(cases); i++) {
        assert_string_equal(summary_of(read_table(cases[i][0])), cases[i][1]);
        assert_contains(wr_decision_note(read_table(cases[i][0]), 0), cases[i][2]);
    }
}

TEST(one_column_that_counts_is_no_alternative_but_several_are)
{
    const char *one = "a,day,b\n";
    const char *all = "a,b,c\n";

    for (int i = 1; i <= 11; i++) {
        one = text_of("%s%d,%d,7\n", one, i % 2 * 11, i);
        all = text_of("%s%d,%d,%d\n", all, i, i + 1, i + 2);
    }
    assert_string_equal(summary_of(read_table(one)), "a 11 6; b 11 7; ");
    assert_string_equal(summary_of(read_table(all)), "a 11 6; b 11 7; c 11 8; ");
}

TEST(a_short_column_is_a_budget_stop_and_a_gap_unpairs_nothing)
{
    const wr_decision *ragged = read_table("a,b\n1,2\n3,4\n5,\n7\n");
    const char *holed = write_scratch("holed.csv", "a,b\n1,2\n,4\n5,\n7,9\n");

    assert_string_equal(summary_of(ragged), "a 2 2; b 2 3; ");
    assert_int_equal(wr_decision_summarise(ragged)->stop, WR_STOP_ROWS);
    assert_contains(wr_decision_warning(ragged, 0), "\"b\" ran out after 2 rows");

    assert_string_equal(summary_of(read_file(holed, false)), "a 2 4; b 2 5.5; ");
    assert_contains(wr_decision_note(read_file(holed, false), 0), "2 replications are left out");
    assert_string_equal(summary_of(read_file(holed, true)), "a 3 4.33333333; b 3 5; ");
}

TEST(a_table_that_cannot_be_trusted_is_refused_with_the_place)
{
    static const char *const cases[][2] = {
        {"", "is empty"},
        {"a,b\n", "holds no scores"},
        {"a,b\n1,2\n3,oops\n5,6\n", "line 3, column \"b\": \"oops\" is not a number"},
        {"name,cost\na,#DIV/0!\na,1\na,2\nb,3\nb,4\n", "line 2, column \"cost\""},
        {"a,b\n1,2\n3,400\n", "line 3, column \"b\": 400 is outside the range"},
        {"a,a\n1,2\n3,4\n", "two alternatives are named"},
        {"a,b\n1,5,2,5\n3,5,4,5\n", "semicolons"},
        {"a,b\n1,2\n", "fewer than two scores"},
        {"a,b\n\"1,2\n3,4\n", "line 2: a quotation mark"},
        {"a;b\n1.5;1,5\n1,234;2\n", "either way"},
        {"alternative,rep,score\na,1,1\na,1,2\nb,1,3\nb,2,3\n", "lines 2 and 3"},
        {"PK\3\4", "workbook"},
    };
    wr_select_options options = wr_default_select_options();

    options.range[0] = 0;
    options.range[1] = 100;
    for (size_t i = 0; i < WR_COUNT(cases); i++) {
        wr_decision *decision = NULL;
        wr_error error;

        assert_int_equal(
            wr_select_table(write_scratch("bad.csv", cases[i][0]), &options, &decision, &error),
            WR_BAD_INPUT);
        assert_contains(error.message, "bad.csv: ");
        assert_contains(error.message, cases[i][1]);
    }
}

TEST(a_name_that_begins_like_a_formula_stays_text)
{
    char *text = NULL;

    require(wr_decision_format(read_table("=cmd(),b\n1,2\n3,4\n"), "csv", &text, NULL) == WR_OK);
    assert_contains(keep(text, free), "\n\"'=cmd()\",open,2,2,");
}

TEST(alternatives_may_be_named_as_summaries_are)
{
    assert_string_equal(
        summary_of(read_table("policy,cost\nmin,1\nmin,3\nmax,5\nmax,7\nTotal,16\n")),
        "min 2 2; max 2 6; ");
    assert_string_equal(summary_of(read_table("policy,cost\nsafe,1\nsafe,3\nmax,5\nmax,7\n")),
                        "safe 2 2; max 2 6; ");
}

static const char *warnings_on(const char *rows, const char *method)
{
    return wayrank("select", "--table", write_scratch("rows.csv", rows), "--method", method).out;
}

TEST(a_column_that_is_no_random_sample_is_left_out_or_warned_of)
{
    const char *days = "Day,a,b\n";
    const char *sorted = "a,b\n";
    const char *cycle = "stock,cost\n";
    const char *fair = "a,b\n";

    seed_random(3);
    for (int i = 0; i < 30; i++) {
        days = text_of("%s%d,%f,%f\n", days, i + 2 * (i / 5), normal(0, 1), normal(0, 1));
        sorted = text_of("%s%f,%f\n", sorted, normal(0, 1), sqrt(i));
        cycle = text_of("%s%d,%f\n", cycle, 10 + 5 * (i % 3), normal(0, 1));
        fair = text_of("%s%d,%f\n", fair, i < 29, normal(0, 1));
    }
    assert_string_equal(wr_decision_contender(read_table(days), 0)->name, "a");
    assert_contains(warnings_on(sorted, "t-race"), "\"b\" is sorted");
    assert_contains(wayrank("select", "--table", write_scratch("cycle.csv", cycle)).err,
                    "\"stock\" may be no alternative");
    assert_null(strstr(warnings_on(fair, "t-race"), "random order"));
    assert_contains(warnings_on(text_of("%s,1\n", fair), "subset"), "\"a\" ran out after 30 rows");
}

TEST(what_could_be_misread_is_refused)
{
    static const char *const cases[][2] = {
        {"a,b\nNaN,NaN\n1.5,2.5\n2.5,3.5\n3.5,1.5\n", "line 2"},
        {"Plan A  Plan B\n1.5  2.5\n2.5  3.5\n3.5  1.5\n", "quotation marks"},
    };

    for (size_t i = 0; i < WR_COUNT(cases); i++) {
        assert_contains(wayrank("select", "--table", write_scratch("bad.csv", cases[i][0])).err,
                        cases[i][1]);
    }
}

#define FAULT(name) CASE("faults/table-wrong-columns/" name)

TEST(ids_summaries_and_parameters_are_not_crowned)
{
    static const char *const cases[][3] = {
        {FAULT("instance.csv"), NULL, "Choose \"C\""},
        {FAULT("std.csv"), "--minimize", "Choose \"A\""},
        {FAULT("transposed.csv"), NULL, "Choose \"C\""},
        {FAULT("tuning_log.csv"), "--minimize", "Choose \"1\""},
    };

    for (size_t i = 0; i < WR_COUNT(cases); i++) {
        const char *out = wayrank("select", "--table", cases[i][0], cases[i][1]).out;

        assert_contains(out, cases[i][2]);
        assert_contains(out, "Compared the ");
    }
    assert_contains(wayrank("select", "--table", FAULT("two_measures.csv")).err,
                    "\"measure\" splits the scores");
    assert_contains(wayrank("select", "--table", FAULT("two_measures.csv"), "--where",
                            "measure=wait", "--minimize")
                        .out,
                    "Choose \"A\"");
}

TEST(other_layouts_give_the_same_scores)
{
    static const char *const tables[] = {
        "# a b\n1.5e+00 1.0005e+03\n2.5e+00 1e+03\n3.5e+00 1.00025e+03\n",
        "# a,b\n1.5,1000.5\n2.5,1000\n3.5,1000.25\n",
        "a,b\n1.5 ms,1.0005 s\n2.5ms,1000 ms\n3.5 ms,1000.25 ms\n",
        "a,1.5,2.5,3.5\nb,1000.5,1000,1000.25\n",
        "name,r1,r2,r3\na,1.5,2.5,3.5\nb,1000.5,1000,1000.25\n",
        "\"a\" \"b\"\n\"1\" 1.5 1000.5\n\"2\" 2.5 1000\n\"3\" 3.5 1000.25\n",
        "a,b\n1.5,1000.5,,\n2.5,1000,\n3.5,1000.25\n",
        "seed,a,b\n90211,1.5,1000.5\n3377,2.5,1000\n58120,3.5,1000.25\n",
        "scenario,a,b\ncalm,1.5,1000.5\nwet,2.5,1000\nicy,3.5,1000.25\n",
    };

    for (size_t i = 0; i < WR_COUNT(tables); i++) {
        assert_string_equal(summary_of(read_table(tables[i])), USUAL);
    }
    assert_string_equal(summary_of(read_table("a,b\nminutes,hours\n1,2\n3,4\n")),
                        "a 2 2; b 2 180; ");
    assert_string_equal(summary_of(read_table("low,high\n1.5,2.5\n4.5,3.5\n0,3\n")),
                        "low 3 2; high 3 3; ");
}

TEST(a_row_that_is_wider_than_its_header_is_refused)
{
    const char *path = write_scratch("wide.csv", "a,b\n1.5,2.5\n2.5,3.5,9.5\n3.5,1.5\n");

    assert_contains(wayrank("select", "--table", path).err, "line 3 has 3 cells");
}

TEST(options_name_the_columns)
{
    const char *path = write_scratch("grid.csv", "lr,depth,seed,loss,secs\n"
                                                 "1,2,7,1.5,30\n1,4,8,5.5,31\n1,2,8,2.5,35\n"
                                                 "1,4,7,6.5,32\n2,2,7,3.5,39\n2,2,8,4.5,33\n");
    wr_select_options options = wr_default_select_options();
    wr_decision *decision = NULL;
    wr_error error;

    options.method = "equal";
    options.alternative_columns = "lr,depth";
    options.replication_columns = "seed";
    options.score_columns = "4";
    require(wr_select_table(path, &options, &decision, &error) == WR_OK);
    assert_string_equal(summary_of(keep(decision, release_decision)),
                        "lr=1, depth=2 2 2; lr=1, depth=4 2 6; lr=2, depth=2 2 4; ");

    options.score_columns = "lost";
    require(wr_select_table(path, &options, &decision, &error) == WR_BAD_INPUT);
    assert_contains(error.message, "no column \"lost\"; the columns are lr,depth,seed,loss,secs");
}

TEST(a_warning_is_in_the_verdict_and_stops_a_strict_run)
{
    const char *path = write_scratch("empty.csv", "a,b,c\n1.5,2.5,\n2.5,3.5,\n3.5,1.5,\n");

    assert_contains(wayrank("select", "--table", path).out, "subject to the warning");
    assert_int_equal(wayrank("select", "--table", path, "--strict").status, 2);
}

TEST(a_customary_mark_for_a_missing_score_is_a_warning)
{
    assert_contains(wr_decision_warning(read_table("a,b\n1.5,2.5\n2.5,-999\n3.5,1.5\n"), 0),
                    "-999");
}

TEST(an_alternative_may_have_any_name_that_its_cells_belie)
{
    assert_string_equal(summary_of(read_table("walk,run\n1.5,2.5\n3.5,0.5\n")),
                        "walk 2 2.5; run 2 1.5; ");
    assert_string_equal(summary_of(read_table("#1,#2\n1.5,2.5\n3.5,0.5\n")),
                        "#1 2 2.5; #2 2 1.5; ");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_way_of_saving_gives_the_same_scores),
        cmocka_unit_test(utf16_and_windows_1252_keep_their_names),
        cmocka_unit_test(a_mark_that_reads_either_way_follows_its_neighbours_and_is_noted),
        cmocka_unit_test(one_column_that_counts_is_no_alternative_but_several_are),
        cmocka_unit_test(a_short_column_is_a_budget_stop_and_a_gap_unpairs_nothing),
        cmocka_unit_test(a_table_that_cannot_be_trusted_is_refused_with_the_place),
        cmocka_unit_test(a_name_that_begins_like_a_formula_stays_text),
        cmocka_unit_test(alternatives_may_be_named_as_summaries_are),
        cmocka_unit_test(a_column_that_is_no_random_sample_is_left_out_or_warned_of),
        cmocka_unit_test(what_could_be_misread_is_refused),
        cmocka_unit_test(ids_summaries_and_parameters_are_not_crowned),
        cmocka_unit_test(other_layouts_give_the_same_scores),
        cmocka_unit_test(a_row_that_is_wider_than_its_header_is_refused),
        cmocka_unit_test(options_name_the_columns),
        cmocka_unit_test(a_warning_is_in_the_verdict_and_stops_a_strict_run),
        cmocka_unit_test(a_customary_mark_for_a_missing_score_is_a_warning),
        cmocka_unit_test(an_alternative_may_have_any_name_that_its_cells_belie),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}

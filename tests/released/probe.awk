# Reads a release's preprocessed headers, and writes a C program that prints their binary layout.
#
# The program repeats the release's prototypes and callback types, so it compiles only with headers
# that agree with them. It takes each function's address, so it links only with a library that
# exports them all. `growable` lists the structs that may gain fields although they have no `size`.

function print_later(format, values) {
    body = body "    printf(\"" format "\\n\", " values ");\n"
}

# The name in a declaration such as "const char *name", "double range[2]" or "void name(int a)".
function declared_name(declaration) {
    sub(/ *[[(=].*/, "", declaration)
    match(declaration, /[A-Za-z0-9_]+ *$/)
    return substr(declaration, RSTART, RLENGTH)
}

# A field's declaration is repeated as a variable's, which gives its released type a name.
function probe_field(type, declaration,    name, field) {
    name = declared_name(declaration)
    field = "((" type " *)0)->" name
    body = body "    {\n    " declaration ";\n"
    print_later(type "." name " at %zu, %zu bytes, of its released type: %d",
                "offsetof(" type ", " name "), sizeof " field ", SAME_TYPE(" name ", " field ")")
    body = body "    }\n"
}

function probe_struct(type, members,    fields, count, i) {
    count = split(members, fields, ";")
    for (i = 1; i < count; i++) {
        probe_field(type, fields[i])
    }
    if (declared_name(fields[1]) != "size" && index(" " growable " ", " " type " ") == 0) {
        print_later(type " has %zu bytes", "sizeof(" type ")")
    }
}

function probe_enum(members,    values, count, i, name) {
    count = split(members, values, ",")
    for (i = 1; i <= count; i++) {
        if (values[i] ~ /[A-Z]/) {
            name = declared_name(values[i])
            print_later(name " is %d", name)
        }
    }
}

function probe_types(text,    parts, words) {
    while (match(text, /typedef (struct|enum) wr_[a-z0-9_]+ *[{][^}]*/)) {
        split(substr(text, RSTART, RLENGTH), parts, "{")
        text = substr(text, RSTART + RLENGTH)
        split(parts[1], words, " ")
        if (words[2] == "struct") {
            probe_struct(words[3], parts[2])
        } else {
            probe_enum(parts[2])
        }
    }
}

function repeat_declarations(text,    statements, count, i, statement) {
    count = split(text, statements, ";")
    for (i = 1; i <= count; i++) {
        statement = statements[i]
        if (sub(/.*visibility[(]"default"[)][)][)]/, "", statement)) {
            print statement ";"
            print "void *uses_" declared_name(statement) " = (void *)" declared_name(statement) ";"
        } else if (statement ~ /^[ }]*typedef [^{]*wr_[^{]*$/) {
            print substr(statement, index(statement, "typedef")) ";"
        }
    }
}

{ headers = headers " " $0 }

END {
    print "#include <wayrank/wayrank.h>"
    print "#include <stdio.h>"
    print "#define SAME_TYPE(a, b) __builtin_types_compatible_p(__typeof__(a), __typeof__(b))"
    repeat_declarations(headers)
    probe_types(headers)
    print "int main(void)\n{\n" body "}"
}

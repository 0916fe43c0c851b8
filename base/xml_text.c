#include "base/xml_text.h"

#include "base/encoding.h"

#include <string.h>

enum {
    LONGEST_DECLARATION = 200,
    LONGEST_NAME = 40,
};

/* Of the declaration and any spaces before it; 0 if the text begins with none. */
static size_t length_of_declaration(const char *text)
{
    const char *start = wr_skip_spaces(text);
    const char *end = strncmp(start, "<?xml ", strlen("<?xml ")) == 0 ? strstr(start, "?>") : NULL;

    return end ? (size_t)(end - text) + strlen("?>") : 0;
}

/* Whether the bytes declare an encoding that is not one of Unicode's. */
static bool find_code_page(const char *bytes, size_t length, char name[LONGEST_NAME])
{
    static const char letters[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_";
    char head[LONGEST_DECLARATION + 1] = "";

    memcpy(head, bytes, length < LONGEST_DECLARATION ? length : LONGEST_DECLARATION);
    head[length_of_declaration(head)] = '\0';

    const char *value = strstr(head, "encoding");
    if (!value) {
        return false;
    }
    value += strlen("encoding");
    value += strspn(value, " =\"'");
    wr_format(name, LONGEST_NAME, "%.*s", (int)strspn(value, letters), value);
    return name[0] != '\0' && !wr_same_letters(name, "utf", strlen("utf"));
}

bool wr_decode_xml(const char *bytes, size_t length, wr_text *utf8, bool *guessed, wr_error *error)
{
    char name[LONGEST_NAME];

    /* An editor that saves as UTF-8 leaves the declaration as it was. */
    bool is_declared = !wr_is_utf8(bytes, length) && find_code_page(bytes, length, name);

    *guessed = false;
    WR_TRY(is_declared ? wr_decode_from(name, bytes, length, utf8, error)
                       : wr_decode(bytes, length, utf8, guessed, error));

    for (size_t i = length_of_declaration(utf8->items); i > 0; i--) {
        utf8->items[i - 1] = utf8->items[i - 1] == '\n' ? '\n' : ' ';
    }
    return true;
}

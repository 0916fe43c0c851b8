# Reads the architecture page and then C files, named from the root. Prints what breaks its tables.
#
# The first table says which folders at the top each of them may use. The second lists the
# subfolders in order: within one folder, a row may use only itself and the rows above it. A file
# belongs to the nearest folder above it that has a row. All may use the public headers.

function top_of(path) {
    sub(/\/.*/, "", path)
    return path
}

function row_of(path) {
    while (sub(/\/[^\/]*$/, "", path)) {
        if (path in order) {
            return path
        }
    }
    return ""
}

# A folder may name only those above it, so the table can hold no cycle.
function read_uses(folder, cell,    words, count, i) {
    count = split(cell, words, "`")
    for (i = 2; i < count; i += 2) {
        if (!(words[i] in tops)) {
            print "the table lets " folder " use " words[i] ", which is not above it"
        }
        uses[folder, words[i]] = 1
    }
    tops[folder] = 1
}

function may_include(row, header,    other) {
    other = row_of(header)
    if (other == "" || header ~ /\.\.\//) {
        return 0
    }
    # The event engine is a public library of its own, and knows nothing of routes.
    if (row == "sim/engine") {
        return other == row || top_of(other) == "base"
    }
    if (top_of(other) == top_of(row)) {
        return order[other] <= order[row]
    }
    return (top_of(row), top_of(other)) in uses
}

FNR == NR {
    split($0, cells, / *\| */)
    if (cells[2] ~ /^`[a-z]*`$/ && heading ~ /may include/) {
        read_uses(substr(cells[2], 2, length(cells[2]) - 2), cells[4])
    } else if (cells[2] ~ /^`[a-z\/]*\/`$/) {
        order[substr(cells[2], 2, length(cells[2]) - 3)] = FNR
    } else if (cells[2] !~ /^[-`]/) {
        heading = $0
    }
    next
}

FNR == 1 {
    row = row_of(FILENAME)
    is_in_unlisted_subfolder = row !~ /\// && FILENAME ~ /\/.*\//
    if (top_of(FILENAME) != "include" && (row == "" || is_in_unlisted_subfolder)) {
        print FILENAME ": its folder is not in the table"
    }
}

/^ *# *include/ && match($0, /["<][^">]*/) {
    header = substr($0, RSTART + 1, RLENGTH - 1)
    is_ours = top_of(header) in tops || substr($0, RSTART, 1) == "\""
    if (is_ours && top_of(header) != "wayrank" && !may_include(row, header)) {
        print FILENAME ":" FNR ": may not include " header
    }
}

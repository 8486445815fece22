# Turns a page of docs/ into scdoc's format, so that its manual page cannot fall behind it.
# Takes the variables `title`, such as "sensorhal-rig(5)", and `summary`.

function escape(text) {
    gsub(/[\\*_+]/, "\\\\&", text)
    return text
}

# Drops the targets of links, and makes `code` bold.
function inline(text,    parts, count, i, result) {
    while (match(text, /\[[^][]*\]\([^()]*\)/)) {
        result = substr(text, RSTART + 1, RLENGTH)
        text = substr(text, 1, RSTART - 1) substr(result, 1, index(result, "](") - 1) \
            substr(text, RSTART + RLENGTH)
    }
    result = ""
    count = split(text, parts, "`")
    for (i = 1; i <= count; i++) {
        if (i % 2 == 1)
            gsub(/\*/, "", parts[i])
        result = result (i % 2 == 1 ? escape(parts[i]) : "*" escape(parts[i]) "*")
    }
    return result ~ /^[-#.|[;]/ ? "\\" result : result
}

function cells_of(line, cells,    count, i) {
    gsub(/\\\|/, SUBSEP, line)
    count = split(line, cells, "|") - 1
    for (i = 2; i <= count; i++) {
        gsub(/^ +| +$/, "", cells[i])
        gsub(SUBSEP, "|", cells[i])
    }
    return count
}

# A terminal is too narrow for the tables. Each row becomes a term with the last cell as its text;
# a table of one row has its headings as the terms.
function print_table(    headings, cells, count, row, i) {
    count = cells_of(table[1], headings)
    for (row = 3; row <= table_rows; row++) {
        cells_of(table[row], cells)
        if (table_rows == 3) {
            for (i = 2; i <= count; i++)
                print "- " inline(headings[i] ": " cells[i])
            continue
        }
        print inline(cells[2])
        print "\t" inline(cells[count]) (cells[count] ~ /\.$/ ? "" : ".")
        for (i = 3; i < count; i++) {
            if (cells[i] == "required")
                print "\tRequired."
            else if (cells[i] != "")
                print "\t" inline("(" headings[i] ": " cells[i] ")")
        }
        print ""
    }
    table_rows = 0
}

BEGIN {
    print title "\n\n# NAME\n"
    print substr(title, 1, index(title, "(") - 1) " - " summary "\n"
}

/^```/ { literal = !literal; print "```"; next }
literal { gsub(/\\/, "&&"); print "  " $0; next }
/^\|/ { table[++table_rows] = $0; next }
table_rows { print_table() }
/^# / { print "# DESCRIPTION"; next }
/^## / { gsub(/`/, ""); print "# " (/\[/ ? substr($0, 4) : toupper(substr($0, 4))); next }
/^### / { gsub(/`/, ""); print substr($0, 2); next }
/^- / { listing = 1; print "- " inline(substr($0, 3)); next }
listing && sub(/^ +/, "") { print "  " inline($0); next }
listing { listing = 0; print "" }
/^    / { gsub(/\\/, "&&"); print "```\n" substr($0, 3) "\n```"; next }
{ sub(/^[ \t]+/, ""); print inline($0) }

END {
    if (table_rows)
        print_table()
    print "\n# SEE ALSO\n\n*sensorhal*(1)"
}

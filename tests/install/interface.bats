#!/usr/bin/env bats
# What a program that uses the library sees of it: headers, names and the reference.

setup() {
    INCLUDE=$TOP_SRCDIR/lib/include
    HEADERS=("$INCLUDE"/sensorhal.h "$INCLUDE"/sensorhal/*.h)
    SHARED=$TOP_BUILDDIR/.libs/libsensorhal.so
    STATIC=$TOP_BUILDDIR/libsensorhal.a
    STRICT=(-Wall -Wextra -Wshadow -Wundef -pedantic-errors -Werror -I"$INCLUDE")
}

# Lists the functions that some headers declare, whether or not they are marked for export.
declared() {
    cat "$@" | sed '/^#/d' | cc -E -P - | tr '\n' ' ' | grep -oE '\bsensorhal_\w+\(' | tr -d '(' |
        sort -u
}

@test "each header stands alone in C99, C11, C++11 and C++17, and may be included twice" {
    for header in "${HEADERS[@]}"; do
        printf '#include "%s"\n' "$header" "$header" >"$BATS_TEST_TMPDIR/use"
        echo 'int main(void) { return 0; }' >>"$BATS_TEST_TMPDIR/use"
        for standard in c99 c11; do
            cc -x c -std=$standard -Wstrict-prototypes "${STRICT[@]}" -fsyntax-only "$BATS_TEST_TMPDIR/use"
        done
        for standard in c++11 c++17; do
            c++ -x c++ -std=$standard "${STRICT[@]}" -fsyntax-only "$BATS_TEST_TMPDIR/use"
        done
    done
}

@test "C++ gives every function its C name" {
    {
        printf '#include "%s"\n' "${HEADERS[@]}"
        declared "${HEADERS[@]}" | sed 's/.*/auto *use_& = \&&;/'
    } | c++ -x c++ -std=c++11 "${STRICT[@]}" -c -o "$BATS_TEST_TMPDIR/use.o" -
    diff <(declared "${HEADERS[@]}") \
        <(nm --undefined-only "$BATS_TEST_TMPDIR/use.o" | grep -o '\w*sensorhal\w*' | sort)
}

@test "the headers' macros have the library's prefix" {
    run grep -hE '^#\s*define\s' "${HEADERS[@]}"
    [ "${#lines[@]}" -gt 0 ]
    run grep -v 'define SENSORHAL_' <<<"$output"
    [ -z "$output" ]
}

@test "the shared library exports what the headers declare, with a version, and nothing else" {
    [ -e "$SHARED" ] || skip 'built without the shared library'
    diff <(declared "${HEADERS[@]}") \
        <(nm --dynamic --defined-only "$SHARED" | awk '$2 != "A" { print $3 }' |
            sed -E 's/@@SENSORHAL_[0-9.]+$//; t; s/$/ has no version/' | sort)
    readelf --dynamic "$SHARED" | grep -F 'SONAME' | grep -F '[libsensorhal.so.0]'
}

@test "the shared library needs nothing of the command's" {
    [ -e "$SHARED" ] || skip 'built without the shared library'
    run grep -E 'NEEDED.*(event|jansson|mosquitto)' <(readelf --dynamic "$SHARED")
    [ "$status" -eq 1 ]
}

@test "the static library shows the same names" {
    [ -e "$STATIC" ] || skip 'built without the static library'
    diff <(declared "${HEADERS[@]}") \
        <(nm --extern-only --defined-only "$STATIC" | awk 'NF == 3 && $3 !~ /^__/ { print $3 }' | sort)
}

@test "the reference lists every function, and no other" {
    diff <(declared "${HEADERS[@]}") \
        <(sed '/^## Signatures/,$d' "$TOP_SRCDIR/docs/library.md" | grep -oE '\bsensorhal_\w+\(' |
            tr -d '(' | sort -u)
}

@test "the reference has the signatures that the headers have" {
    "$PYTHON" "$TOP_SRCDIR/docs/signatures.py" --check
    diff <(declared "${HEADERS[@]}") <(declared <(sed '1,/^## Signatures/d; /`/d' "$TOP_SRCDIR/docs/library.md"))
}

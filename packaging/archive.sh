#!/bin/sh
# usage: archive.sh CARGO_ARCHIVE OUTPUT OBJCOPY AR COMPILER [FLAG...]
# Makes libkmpx.a for an ELF target, for make and for CMake. Cargo's archive also defines Rust's runtime and its own
# libm, which would clash with other libraries. So this links what the calls need into one object, and makes every
# other symbol local.
set -eu
archive=$1 output=$2 objcopy=$3 ar=$4
shift 4
object=$(dirname "$archive")/kmpx.o

# Sanitizers and profilers would link their runtimes in. Of the other linkers, only lld takes the flags below.
for flag; do
    shift
    case $flag in
    -fuse-ld=lld) set -- "$@" "$flag" ;;
    -f* | -Wl,* | --coverage | -pg) ;;
    *) set -- "$@" "$flag" ;;
    esac
done

# The code keeps to a shadow stack, but stable Rust cannot say so itself.
case $("$@" -dumpmachine) in
x86_64-*linux*) set -- "$@" -Wl,-z,shstk ;;
esac

calls=$(sed -n 's/^[a-z].*[ *]\(kmpx_[a-z0-9_]*\)(.*/,-u,\1/p' "$(dirname "$0")/../include/kmpx.h" | tr -d '\n')
"$@" -r -nostdlib "-Wl,--gc-sections$calls" -o "$object" "$archive"
# A section in a group would be dropped in favour of another Rust library's, whose symbols are not these local ones.
"$objcopy" --wildcard --keep-global-symbol='kmpx_*' --remove-section=.group --remove-section='.llvm*' \
    --strip-unneeded "$object"
rm -f "$output"
"$ar" rcsD "$output" "$object"

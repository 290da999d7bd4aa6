#!/bin/sh
# usage: install.sh install|uninstall
# Run by make, which sets VERSION, SONAME, BUILT and POINTER_SIZE.
# LIBDIR and INCLUDEDIR may be absolute, or relative to PREFIX.
set -eu
umask 022

# A path made absolute from the folder $2, with no ".", ".." or doubled slash. Not every shell expands the ~ in
# PREFIX=~/x, and BusyBox's realpath takes no options.
absolute() {
    case $1 in
    \~ | \~/*) set -- "$HOME/${1#\~}" ;;
    /*) ;;
    *) set -- "$2/$1" ;;
    esac
    printf '%s/\n' "$1" | sed -e ':again' -e 's|//|/|g; s|/\./|/|g; s|^/\.\./|/|; t again' \
        -e 's|/[^/]*/\.\./|/|; t again' -e 's|\(.\)/$|\1|'
}

# The way from one absolute folder to another.
relative() {
    from=${1%/}/ to=${2%/}/ up=
    while [ "${to#"$from"}" = "$to" ]; do from=${from%/*/}/ up=../$up; done
    way=$up${to#"$from"}
    way=${way%/}
    printf '%s\n' "${way:-.}"
}

prefix=$(absolute "${PREFIX:-/usr/local}" "$PWD")
libdir=$(absolute "${LIBDIR:-lib}" "$prefix")
includedir=$(absolute "${INCLUDEDIR:-include}" "$prefix")
stage=${DESTDIR:+$(absolute "$DESTDIR" "$PWD")}
lib=$stage$libdir
include=$stage$includedir
doc=$stage$prefix/share/doc/kmpx

# A path as a .pc file spells it: with its spaces escaped, and from ${prefix} where it lies under that.
pc_path() {
    case $1/ in
    "${prefix%/}"/*) printf '%s\n' "\${prefix}/$(relative "$prefix" "$1")" ;;
    *) printf '%s\n' "$1" ;;
    esac | sed 's/ /\\ /g'
}

write_pc() {
    if [ "${RELOCATABLE:-}" ]; then
        echo "prefix=\${pcfiledir}/$(relative "$libdir/pkgconfig" "$prefix")"
    else
        printf 'prefix=%s\n' "$prefix" | sed 's/ /\\ /g'
    fi
    printf 'libdir=%s\nincludedir=%s\n\n' "$(pc_path "$libdir")" "$(pc_path "$includedir")"
    fill packaging/kmpx.pc.in
}

fill() {
    include_from_lib=$(relative "$libdir" "$includedir" | sed 's/[\\&|]/\\&/g')
    sed "s|@VERSION@|$VERSION|g; s|@SONAME@|$SONAME|g; s|@POINTER_SIZE@|$POINTER_SIZE|g" "$1" |
        sed "s|@INCLUDE_FROM_LIB@|$include_from_lib|g"
}

# usage: place MODE FOLDER FILE...
# Not every BusyBox has `install`. A rename leaves the old library whole for the programs that are running it.
place() {
    mode=$1 folder=$2
    shift 2
    for file; do
        target=$folder/${file##*/}
        cp -f "$file" "$target.new"
        chmod "$mode" "$target.new"
        mv -f "$target.new" "$target"
    done
}

case $1 in
install)
    mkdir -p "$include/kmpx" "$doc" "$lib/pkgconfig" "$lib/cmake/kmpx"
    place 644 "$include" include/kmpx.h include/kmpx.hpp
    place 644 "$include/kmpx" include/kmpx/*.hpp
    place 644 "$doc" LICENSE-APACHE LICENSE-MIT THIRD-PARTY-NOTICES
    place 644 "$lib/cmake/kmpx" packaging/kmpx-config.cmake
    place 644 "$lib" "$BUILT/libkmpx.a"
    place 755 "$lib" "$BUILT/libkmpx.so.$VERSION" "$BUILT/libkmpx_preload.so"
    ln -sf "libkmpx.so.$VERSION" "$lib/$SONAME"
    ln -sf "$SONAME" "$lib/libkmpx.so"
    write_pc >"$lib/pkgconfig/kmpx.pc"
    for file in kmpx-targets.cmake kmpx-config-version.cmake; do
        fill "packaging/$file.in" >"$lib/cmake/kmpx/$file"
    done
    ;;
uninstall)
    rm -f "$include/kmpx.h" "$include/kmpx.hpp" "$lib/libkmpx.a" "$lib/libkmpx_preload.so" \
        "$lib/libkmpx.so" "$lib/$SONAME" "$lib/libkmpx.so.$VERSION" "$lib/pkgconfig/kmpx.pc" \
        "$lib/cmake/kmpx/kmpx-config.cmake" "$lib/cmake/kmpx/kmpx-config-version.cmake" \
        "$lib/cmake/kmpx/kmpx-targets.cmake" "$doc/LICENSE-APACHE" "$doc/LICENSE-MIT" "$doc/THIRD-PARTY-NOTICES"
    for header in include/kmpx/*.hpp; do rm -f "$include/${header#include/}"; done
    for folder in "$lib/cmake/kmpx" "$include/kmpx" "$doc"; do
        [ ! -d "$folder" ] || [ "$(ls -A "$folder")" ] || rmdir "$folder"
    done
    ;;
esac

#!/bin/sh
# usage: install.sh install|uninstall
# Run by make, which sets VERSION, SONAME, BUILT and POINTER_SIZE.
# LIBDIR and INCLUDEDIR may be absolute, or relative to PREFIX.
set -eu
umask 022

prefix=$(realpath -ms "${PREFIX:-/usr/local}")
under_prefix() {
    case $1 in
    /*) realpath -ms "$1" ;;
    *) realpath -ms "$prefix/$1" ;;
    esac
}
libdir=$(under_prefix "${LIBDIR:-lib}")
includedir=$(under_prefix "${INCLUDEDIR:-include}")
lib=${DESTDIR:-}$libdir
include=${DESTDIR:-}$includedir
doc=${DESTDIR:-}$prefix/share/doc/kmpx

# A path as a .pc file spells it: with its spaces escaped, and from ${prefix} where it lies under that.
pc_path() {
    # shellcheck disable=SC2016 # pkg-config expands it.
    realpath -ms --relative-base="$prefix" "$1" | sed 's/ /\\ /g; s|^[^/]|${prefix}/&|'
}

write_pc() {
    if [ "${RELOCATABLE:-}" ]; then
        echo "prefix=\${pcfiledir}/$(realpath -ms --relative-to="$libdir/pkgconfig" "$prefix")"
    else
        printf 'prefix=%s\n' "$prefix" | sed 's/ /\\ /g'
    fi
    printf 'libdir=%s\nincludedir=%s\n\n' "$(pc_path "$libdir")" "$(pc_path "$includedir")"
    fill packaging/kmpx.pc.in
}

fill() {
    include_from_lib=$(realpath -ms --relative-to="$libdir" "$includedir" | sed 's/[\\&|]/\\&/g')
    sed "s|@VERSION@|$VERSION|g; s|@SONAME@|$SONAME|g; s|@POINTER_SIZE@|$POINTER_SIZE|g" "$1" |
        sed "s|@INCLUDE_FROM_LIB@|$include_from_lib|g"
}

case $1 in
install)
    mkdir -p "$include/kmpx" "$doc" "$lib/pkgconfig" "$lib/cmake/kmpx"
    install -m 644 include/kmpx.h include/kmpx.hpp "$include"
    install -m 644 include/kmpx/*.hpp "$include/kmpx"
    install -m 644 LICENSE-APACHE LICENSE-MIT "$doc"
    install -m 644 packaging/kmpx-config.cmake "$lib/cmake/kmpx"
    install -m 644 "$BUILT/libkmpx.a" "$lib"
    install -m 755 "$BUILT/libkmpx.so.$VERSION" "$BUILT/libkmpx_preload.so" "$lib"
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
        "$lib/cmake/kmpx/kmpx-targets.cmake" "$doc/LICENSE-APACHE" "$doc/LICENSE-MIT"
    for header in include/kmpx/*.hpp; do rm -f "$include/${header#include/}"; done
    for folder in "$lib/cmake/kmpx" "$include/kmpx" "$doc"; do
        [ ! -d "$folder" ] || rmdir --ignore-fail-on-non-empty "$folder"
    done
    ;;
esac

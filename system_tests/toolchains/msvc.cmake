# Rust's MSVC target, linked by MinGW. MSVC's own runtime has the two symbols that are supplied here.
include("${CMAKE_CURRENT_LIST_DIR}/mingw.cmake")
set(KMPX_RUST_TARGET x86_64-pc-windows-msvc CACHE STRING "")
set(CMAKE_EXE_LINKER_FLAGS_INIT "-Wl,-u,___chkstk_ms,--defsym,__chkstk=___chkstk_ms,--defsym,_fltused=0")

# Finds Rust and the target that suits the C toolchain, and defines kmpx_cargo_archive.

set(KMPX_RUST_TARGET "" CACHE STRING "Rust's target triple; by default, the one that suits the C toolchain")
set(KMPX_CARGO_FLAGS "" CACHE STRING "A list of more arguments for Cargo, such as --offline")

set(cargo_hints "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin" "$ENV{USERPROFILE}/.cargo/bin")
find_program(KMPX_CARGO cargo PATHS ${cargo_hints} NO_CMAKE_FIND_ROOT_PATH)
get_filename_component(cargo_folder "${KMPX_CARGO}" DIRECTORY)
find_program(KMPX_RUSTC rustc HINTS "${cargo_folder}" NO_CMAKE_FIND_ROOT_PATH)
execute_process(COMMAND "${KMPX_RUSTC}" -vV OUTPUT_VARIABLE rustc_version ERROR_QUIET)
if(NOT EXISTS "${KMPX_CARGO}" OR NOT rustc_version MATCHES "release: ([0-9.]+)" OR CMAKE_MATCH_1 VERSION_LESS 1.90)
  message(FATAL_ERROR "Building kmpx needs Rust 1.90 or later. Install it from https://rustup.rs, or set KMPX_CARGO.")
endif()

function(kmpx_guess_target result)
  string(TOLOWER "${CMAKE_SYSTEM_PROCESSOR}" arch)
  if(APPLE AND CMAKE_OSX_ARCHITECTURES)
    set(arch "${CMAKE_OSX_ARCHITECTURES}")
  elseif(MSVC)
    string(TOLOWER "${CMAKE_C_COMPILER_ARCHITECTURE_ID}" arch)
  endif()
  if(arch MATCHES "^(amd64|x64|x86_64|x86|i.86|)$" AND CMAKE_SIZEOF_VOID_P EQUAL 8)
    set(arch x86_64)
  elseif(arch MATCHES "^(amd64|x86_64|x86|i.86|)$")
    set(arch i686)
  elseif(arch STREQUAL "arm64")
    set(arch aarch64)
  endif()

  if(CMAKE_SYSTEM_NAME STREQUAL "WASI")
    set(triple wasm32-wasip1)
  elseif(MSVC)
    set(triple ${arch}-pc-windows-msvc)
  elseif(WIN32)
    set(triple ${arch}-pc-windows-gnu)
  elseif(CMAKE_SYSTEM_NAME STREQUAL "Darwin")
    set(triple ${arch}-apple-darwin)
  elseif(ANDROID)
    set(triple ${arch}-linux-android)
  elseif(CMAKE_SYSTEM_NAME STREQUAL "Linux")
    include(CheckSymbolExists)
    check_symbol_exists(__GLIBC__ stdlib.h KMPX_HAS_GLIBC)
    set(triple ${arch}-unknown-linux-musl)
    if(KMPX_HAS_GLIBC)
      set(triple ${arch}-unknown-linux-gnu)
    endif()
  else()
    string(TOLOWER "${arch}-unknown-${CMAKE_SYSTEM_NAME}" triple)
  endif()
  set(${result} "${triple}" PARENT_SCOPE)
endfunction()

set(rust_target "${KMPX_RUST_TARGET}")
if(NOT rust_target)
  kmpx_guess_target(rust_target)
endif()
execute_process(COMMAND "${KMPX_RUSTC}" --print target-libdir --target "${rust_target}"
  OUTPUT_VARIABLE rust_libdir OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
if(NOT rust_libdir)
  message(FATAL_ERROR "Rust has no target named ${rust_target}. Set KMPX_RUST_TARGET to the right one.")
elseif(NOT EXISTS "${rust_libdir}" AND NOT KMPX_CARGO_FLAGS MATCHES "build-std")
  message(FATAL_ERROR "Rust's target ${rust_target} is not installed. Run: rustup target add ${rust_target}")
endif()

# Builds a package as a static library, whose path it puts in `result`.
# Cargo knows what is out of date, so it always runs.
function(kmpx_cargo_archive package name result)
  set(file "lib${name}.a")
  if(rust_target MATCHES "msvc$")
    set(file "${name}.lib")
  endif()
  set(archive "${PROJECT_BINARY_DIR}/cargo/${file}")
  add_custom_target(${name}_cargo
    COMMAND "${CMAKE_COMMAND}" -E env --unset=MAKEFLAGS "RUSTC=${KMPX_RUSTC}"
      "${KMPX_CARGO}" rustc --release --locked --no-default-features --package ${package} --crate-type staticlib
      --target ${rust_target} --target-dir "${PROJECT_BINARY_DIR}/cargo" ${KMPX_CARGO_FLAGS}
    COMMAND "${CMAKE_COMMAND}" -E copy_if_different
      "${PROJECT_BINARY_DIR}/cargo/${rust_target}/release/${file}" "${archive}"
    BYPRODUCTS "${archive}" WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}" VERBATIM)
  set(${result} "${archive}" PARENT_SCOPE)
endfunction()

# Makes the libraries from Cargo's archives.

file(STRINGS include/kmpx.h declarations REGEX "^[a-z].*[ *]kmpx_[a-z0-9_]+\\(")
string(REGEX MATCHALL "kmpx_[a-z0-9_]+\\(" calls "${declarations}")
list(TRANSFORM calls REPLACE "\\(" "")

if(NOT WIN32 AND NOT APPLE AND NOT rust_target MATCHES "^wasm")
  set(is_elf TRUE)
  # The code keeps to a shadow stack, but stable Rust cannot say so itself.
  if(rust_target MATCHES "^x86_64.*linux")
    # The gold linker has no such flag. A project may choose it for one folder, which this check would not see.
    include(CheckLinkerFlag)
    get_directory_property(link_options LINK_OPTIONS)
    list(FILTER link_options INCLUDE REGEX "^-fuse-ld=")
    check_linker_flag(C "${link_options};-Wl,-z,shstk" KMPX_LINKS_SHSTK)
    if(KMPX_LINKS_SHSTK)
      set(shadow_stack -Wl,-z,shstk)
    endif()
  endif()
endif()

# CMake asks the host whether macOS has rpaths, and only a Mac can say.
if(APPLE)
  set(CMAKE_SHARED_LIBRARY_RUNTIME_C_FLAG "-Wl,-rpath,")
endif()

# CMake wants a source for every library. This one is compiled again when the archive changes.
function(kmpx_library target type cargo_target archive)
  set(source "${PROJECT_BINARY_DIR}/${target}.c")
  file(CONFIGURE OUTPUT "${source}" CONTENT "typedef int ${target}_is_written_in_rust;\n")
  set_source_files_properties("${source}" PROPERTIES OBJECT_DEPENDS "${archive}")
  add_library(${target} ${type} "${source}")
  add_dependencies(${target} ${cargo_target})
  # No sanitizer reaches Rust's code. It would only make the library need its runtime.
  if(NOT MSVC)
    target_compile_options(${target} PRIVATE -fno-sanitize=all)
    target_link_options(${target} PRIVATE -fno-sanitize=all)
  endif()
  target_include_directories(${target} INTERFACE
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>" "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
  set(kmpx_targets ${kmpx_targets} ${target} PARENT_SCOPE)
endfunction()

# Links the archive into a shared library that exports just the named symbols.
function(kmpx_export target archive)
  set(list "${PROJECT_BINARY_DIR}/${target}.def")
  target_link_libraries(${target} PRIVATE "${archive}")
  if(WIN32)
    list(JOIN ARGN "\n" names)
    file(CONFIGURE OUTPUT "${list}" CONTENT "EXPORTS\n${names}\n")
    target_sources(${target} PRIVATE "${list}")
    target_link_options(${target} PRIVATE "$<$<BOOL:${MINGW}>:LINKER:--gc-sections>")
  elseif(APPLE)
    list(TRANSFORM ARGN PREPEND _)
    list(JOIN ARGN "\n" names)
    file(CONFIGURE OUTPUT "${list}" CONTENT "${names}\n")
    list(TRANSFORM ARGN PREPEND "LINKER:-u,")
    target_link_options(${target} PRIVATE ${ARGN} "LINKER:-exported_symbols_list,${list}" LINKER:-dead_strip)
  else()
    file(CONFIGURE OUTPUT "${list}" CONTENT "{ global: ${ARGN}; local: *; };\n")
    list(TRANSFORM ARGN PREPEND "SHELL:-u ")
    target_link_options(${target} PRIVATE ${ARGN} ${shadow_stack} "LINKER:--version-script=${list}"
      LINKER:--gc-sections,-z,defs,-z,relro,-z,now)
  endif()
endfunction()

set(kmpx_targets)
kmpx_cargo_archive(kmpx-c kmpx archive)

kmpx_library(kmpx_static STATIC kmpx_cargo "${archive}")
add_library(kmpx::static ALIAS kmpx_static)
set_target_properties(kmpx_static PROPERTIES EXPORT_NAME static)
if(NOT PROJECT_IS_TOP_LEVEL AND NOT KMPX_INSTALL)
  set_target_properties(kmpx_static PROPERTIES EXCLUDE_FROM_ALL ON)
endif()
# With MSVC, kmpx.lib is the import library.
if(NOT rust_target MATCHES "msvc$")
  set_target_properties(kmpx_static PROPERTIES OUTPUT_NAME kmpx)
else()
  set_target_properties(kmpx_static PROPERTIES PREFIX "" SUFFIX .lib)
endif()
if(is_elf)
  separate_arguments(compiler NATIVE_COMMAND "${CMAKE_C_COMPILER_ARG1} ${CMAKE_C_FLAGS}")
  if(CMAKE_C_COMPILER_TARGET AND CMAKE_C_COMPILE_OPTIONS_TARGET)
    list(APPEND compiler "${CMAKE_C_COMPILE_OPTIONS_TARGET}${CMAKE_C_COMPILER_TARGET}")
  endif()
  add_custom_command(TARGET kmpx_static POST_BUILD
    COMMAND sh "${PROJECT_SOURCE_DIR}/packaging/archive.sh" "${archive}" "$<TARGET_FILE:kmpx_static>"
      "${CMAKE_OBJCOPY}" "${CMAKE_AR}" "${CMAKE_C_COMPILER}" ${compiler} VERBATIM)
else()
  add_custom_command(TARGET kmpx_static POST_BUILD
    COMMAND "${CMAKE_COMMAND}" -E copy "${archive}" "$<TARGET_FILE:kmpx_static>" VERBATIM)
endif()

# WebAssembly has no shared libraries, and only MSVC's own tools can make one for its target.
if(rust_target MATCHES "^wasm" OR (rust_target MATCHES "msvc$" AND NOT MSVC))
  add_library(kmpx INTERFACE)
  target_link_libraries(kmpx INTERFACE kmpx_static)
  list(APPEND kmpx_targets kmpx)
else()
  kmpx_library(kmpx SHARED kmpx_cargo "${archive}")
  kmpx_export(kmpx "${archive}" ${calls})
  # The number changes only if the ABI breaks. Android's soname has none.
  if(WIN32)
    set_target_properties(kmpx PROPERTIES PREFIX "")
  elseif(NOT ANDROID)
    set_target_properties(kmpx PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0
      INSTALL_NAME_DIR @rpath BUILD_WITH_INSTALL_NAME_DIR ON)
  endif()
endif()
add_library(kmpx::kmpx ALIAS kmpx)

# A project that only takes kmpx in has no use for the drop-in.
if(is_elf AND PROJECT_IS_TOP_LEVEL)
  kmpx_cargo_archive(kmpx-preload kmpx_preload preload_archive)
  add_dependencies(kmpx_preload_cargo kmpx_cargo)
  kmpx_library(kmpx_preload SHARED kmpx_preload_cargo "${preload_archive}")
  kmpx_export(kmpx_preload "${preload_archive}" strstr strcasestr memmem wcsstr)
  set_target_properties(kmpx_preload PROPERTIES EXPORT_NAME preload)
endif()

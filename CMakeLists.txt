# Builds kmpx with Cargo, and links it with this project's C toolchain. It defines kmpx::kmpx, the shared library, and
# kmpx::static. docs/install.md has the options.
cmake_minimum_required(VERSION 3.21)

file(STRINGS Cargo.toml version_line REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9.]+" version "${version_line}")
project(kmpx VERSION ${version} LANGUAGES C)

option(KMPX_INSTALL "Install kmpx" ${PROJECT_IS_TOP_LEVEL})
option(KMPX_BUILD_TESTS "Build the C tests of kmpx" OFF)

include(GNUInstallDirs)
include(packaging/cargo.cmake)
include(packaging/libraries.cmake)
if(KMPX_INSTALL)
  include(packaging/install.cmake)
endif()
if(KMPX_BUILD_TESTS)
  enable_testing()
  add_subdirectory(c_tests)
endif()

# What `cmake --install` installs.

set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/kmpx")
install(TARGETS ${kmpx_targets} EXPORT kmpx)
install(DIRECTORY include/ TYPE INCLUDE)
install(FILES LICENSE-APACHE LICENSE-MIT THIRD-PARTY-NOTICES DESTINATION "${CMAKE_INSTALL_DATADIR}/doc/kmpx")
install(EXPORT kmpx NAMESPACE kmpx:: FILE kmpx-targets.cmake DESTINATION "${package_folder}")

# `make install` has only its own kmpx-targets.cmake. The other three files are the same.
set(VERSION ${PROJECT_VERSION})
set(POINTER_SIZE ${CMAKE_SIZEOF_VOID_P})
configure_file(packaging/kmpx-config-version.cmake.in kmpx-config-version.cmake @ONLY)
install(FILES packaging/kmpx-config.cmake "${PROJECT_BINARY_DIR}/kmpx-config-version.cmake"
  DESTINATION "${package_folder}")

file(RELATIVE_PATH to_lib "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_FULL_LIBDIR}")
file(RELATIVE_PATH to_include "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
file(READ packaging/kmpx.pc.in description)
string(CONFIGURE "${description}" description @ONLY)
file(WRITE "${PROJECT_BINARY_DIR}/kmpx.pc"
  "libdir=\${pcfiledir}/${to_lib}\nincludedir=\${pcfiledir}/${to_include}\n\n${description}")
install(FILES "${PROJECT_BINARY_DIR}/kmpx.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")

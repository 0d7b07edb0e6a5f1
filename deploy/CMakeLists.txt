# What `cmake --install` and `cpack` deliver. No installed file names the prefix, so the tree may be
# installed anywhere and moved afterwards.
include(CMakePackageConfigHelpers)

# Debian offers several builds of OpenBLAS under one name. This keeps the one that was linked.
set_target_properties(jacobid blockjacobi PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

install(TARGETS jacobid)
install(TARGETS blockjacobi EXPORT blockjacobi)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/blockjacobi TYPE INCLUDE)

set(cmake_dir ${CMAKE_INSTALL_LIBDIR}/cmake/blockjacobi)
install(EXPORT blockjacobi NAMESPACE blockjacobi:: FILE blockjacobi-config.cmake
        DESTINATION ${cmake_dir})
write_basic_package_version_file(blockjacobi-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/blockjacobi-config-version.cmake DESTINATION ${cmake_dir})

file(RELATIVE_PATH libdir_to_includedir ${CMAKE_INSTALL_FULL_LIBDIR}
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(package/blockjacobi.pc.in blockjacobi.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/blockjacobi.pc
        DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(package ${CMAKE_CURRENT_SOURCE_DIR}/package)
add_custom_command(OUTPUT jacobid.1
  COMMAND ${CMAKE_COMMAND} -DDAEMON=$<TARGET_FILE:jacobid> -DTEMPLATE=${package}/jacobid.1.in
          -DOUTPUT=jacobid.1 -DPROJECT_VERSION=${PROJECT_VERSION} -P ${package}/manual.cmake
  DEPENDS jacobid package/jacobid.1.in package/manual.cmake VERBATIM)
add_custom_target(manual ALL DEPENDS jacobid.1)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/jacobid.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES package/jacobid.bash RENAME jacobid
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES package/jacobid.service DESTINATION lib/systemd/system)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs/ DESTINATION ${CMAKE_INSTALL_DOCDIR}/docs OPTIONAL)
install(FILES ${PROJECT_SOURCE_DIR}/README.md TYPE DOC OPTIONAL)
install(FILES package/third-party-notices.txt TYPE DOC)
install(FILES ${PROJECT_SOURCE_DIR}/api/openapi.json DESTINATION ${CMAKE_INSTALL_DOCDIR}/api)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/api/examples DESTINATION ${CMAKE_INSTALL_DOCDIR}/api)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The jacobid project")
set(CPACK_PACKAGE_DESCRIPTION
    "A command and an HTTP daemon that return eigenvalues with proven error bounds,
a web console, and the C library libblockjacobi with its headers.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_DEPENDS libopenblas0-openmp)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
file(GLOB CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA package/debian/*)
include(CPack)

# What `cmake --install` installs, and the Debian package that CPack makes of it.

include(GNUInstallDirs)

install(TARGETS trihop)
install(FILES trihop.sysusers DESTINATION lib/sysusers.d RENAME trihop.conf)
# Only a sample is installed, so that installing again cannot overwrite the file in /etc.
install(FILES trihop.toml DESTINATION ${CMAKE_INSTALL_DOCDIR}/packaging)
install(FILES ../README.md ../CONTRIBUTING.md ../LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY ../docs ../examples DESTINATION ${CMAKE_INSTALL_DOCDIR})

configure_file(install_generated.cmake.in install_generated.cmake @ONLY)
install(CODE "set(program \"$<TARGET_FILE:trihop>\")")
install(SCRIPT ${CMAKE_CURRENT_BINARY_DIR}/install_generated.cmake)

set(CPACK_GENERATOR DEB)
set(CPACK_SET_DESTDIR ON)
set(CPACK_INSTALL_PREFIX /usr)
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_SOURCE_DIR}/debian/arrange.cmake)
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
# Debian demands an address, and the project has none. This domain is reserved (RFC 2606).
set(CPACK_PACKAGE_CONTACT "The trihop authors <authors@trihop.invalid>")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "DNS cluster with no primary and no external database")
set(CPACK_PACKAGE_DESCRIPTION [[
Every node answers for every zone, and takes imports and dynamic updates. Zones
are spread over the nodes on a distributed hash table, which repairs itself.
The same nodes can be a site's resolver, with one cache between them.

The service is installed stopped and disabled.]])

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION net)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "systemd-standalone-sysusers | systemd-sysusers")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS bind9-dnsutils)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA conffiles postinst prerm postrm)
list(TRANSFORM CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/debian/)
include(CPack)

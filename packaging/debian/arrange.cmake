# CPack runs this on the installed files, to arrange them as Debian's policy asks.

set(root ${CPACK_TEMPORARY_DIRECTORY})
set(share ${root}/usr/share)
set(doc ${share}/doc/trihop)

file(COPY ${doc}/packaging/trihop.toml DESTINATION ${root}/etc/trihop)
file(RENAME ${doc}/LICENSE ${doc}/copyright)
file(RENAME ${share}/zsh/site-functions ${share}/zsh/vendor-completions)
configure_file(${CMAKE_CURRENT_LIST_DIR}/logrotate ${root}/etc/logrotate.d/trihop COPYONLY)

string(TIMESTAMP date "%a, %d %b %Y %H:%M:%S +0000" UTC)
file(WRITE ${doc}/changelog "trihop (${CPACK_PACKAGE_VERSION}) unstable; urgency=medium

  * Built from the source tree, whose history lists the changes.

 -- ${CPACK_PACKAGE_CONTACT}  ${date}
")

execute_process(COMMAND gzip -9n ${doc}/changelog ${share}/man/man1/trihop.1 COMMAND_ERROR_IS_FATAL ANY)
execute_process(COMMAND strip --remove-section=.comment ${root}/usr/bin/trihop COMMAND_ERROR_IS_FATAL ANY)
# The builder's umask must not reach the package.
execute_process(COMMAND chmod -R u=rwX,go=rX ${root} COMMAND_ERROR_IS_FATAL ANY)

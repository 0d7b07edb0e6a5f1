# cmake -DDAEMON=... -DTEMPLATE=... -DOUTPUT=... -DPROJECT_VERSION=... -P manual.cmake
# Writes the man page. Its options are those of --help, so the two cannot differ.
execute_process(COMMAND ${DAEMON} --help OUTPUT_VARIABLE help COMMAND_ERROR_IS_FATAL ANY)
string(REGEX MATCH "(\n  --[^\n]*)+" options "${help}")
string(REGEX REPLACE "\n  (--[a-z-]+) ([A-Z:]*) +" "\n.TP\n.BI \\1 \" \\2\"\n" options "${options}")
string(REPLACE "-" "\\-" options "${options}")
string(STRIP "${options}" options)
configure_file(${TEMPLATE} ${OUTPUT} @ONLY)

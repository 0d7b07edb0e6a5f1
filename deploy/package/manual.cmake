# cmake -DDAEMON=... -DTEMPLATE=... -DOUTPUT=... -DPROJECT_VERSION=... -P manual.cmake
# Writes the man page. Its options are those of --help, so the two cannot differ.
function(read_options variable)
  execute_process(COMMAND ${DAEMON} ${ARGN} --help OUTPUT_VARIABLE text COMMAND_ERROR_IS_FATAL ANY)
  string(REGEX REPLACE "\n        +" " " text "${text}")
  string(REGEX MATCH "\n  --.*" text "${text}")
  string(REGEX REPLACE "\n[^ \n][^\n]*" "" text "${text}")
  string(REGEX REPLACE "\n+" "\n" text "${text}")
  string(REPLACE "\\" "\\e" text "${text}")
  string(REGEX REPLACE "\n  (--[a-z-]+) ([A-Z:,]*) +" "\n.TP\n.BI \\1 \" \\2\"\n" text "${text}")
  string(REPLACE "-" "\\-" text "${text}")
  string(STRIP "${text}" text)
  set(${variable} "${text}" PARENT_SCOPE)
endfunction()

read_options(daemon_options)
read_options(solve_options solve)
read_options(analyze_options analyze)
configure_file(${TEMPLATE} ${OUTPUT} @ONLY)

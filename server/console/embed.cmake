# cmake "-DASSETS=path;file;path;file..." -DOUTPUT=table.c -P embed.cmake
# Writes the table console_assets, which holds the bytes of each file.
set(type.css "text/css; charset=utf-8")
set(type.csv "text/csv; charset=utf-8")
set(type.html "text/html; charset=utf-8")
set(type.js "text/javascript; charset=utf-8")
set(type.json "application/json")
set(type.mtx "text/plain; charset=utf-8")
set(type.svg "image/svg+xml")

while(ASSETS)
  list(POP_FRONT ASSETS path file)
  get_filename_component(extension ${file} LAST_EXT)
  string(MAKE_C_IDENTIFIER "asset${path}" name)
  file(READ ${file} bytes HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${bytes}")
  string(APPEND arrays "static const unsigned char ${name}[] = {${bytes}};\n")
  string(APPEND rows "    {\"${path}\", \"${type${extension}}\", ${name}, sizeof ${name}},\n")
endwhile()

file(WRITE ${OUTPUT} "#include \"server/console/assets.h\"\n\n${arrays}\n"
                     "const console_asset console_assets[] = {\n${rows}    {0},\n};\n")

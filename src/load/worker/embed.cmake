# Writes the C source `output`, which holds the file `program` as the EmbeddedProgram `name`. Run with cmake -P.
file(READ ${program} digits HEX)
string(REGEX REPLACE "(..)" "0x\\1," bytes "${digits}")
file(WRITE ${output} "#include \"load/worker/embedded.h\"\nstatic const unsigned char BYTES[] = {${bytes}};\n"
           "const EmbeddedProgram ${name} = {BYTES, sizeof BYTES};\n")

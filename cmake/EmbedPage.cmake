# Writes the text files of FOLDER into the C++ file OUTPUT, as raw strings.
file(GLOB names RELATIVE "${FOLDER}" "${FOLDER}/*.*")
set(source "#include \"app/web/page_files.h\"\n\nconst std::map<std::string_view, std::string_view>& bridge::app::web::pageFiles()\n{\n")
string(APPEND source "static const std::map<std::string_view, std::string_view> Files{\n")
foreach(name IN LISTS names)
    file(READ "${FOLDER}/${name}" text)
    string(APPEND source "{\"/${name}\", R\"page_file(${text})page_file\"},\n")
endforeach()
file(WRITE "${OUTPUT}" "${source}};\nreturn Files;\n}\n")

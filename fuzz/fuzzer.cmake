# The fuzzer of the parsers. Only the preset "fuzz" can link it; other builds list its source for the lints.
add_executable(sojourn_fuzzer EXCLUDE_FROM_ALL fuzz/parsers.cpp)
target_link_libraries(sojourn_fuzzer PRIVATE sojourn_settings pugixml::pugixml nlohmann_json::nlohmann_json)
if(SOJOURN_BUILD_FUZZER)
  sojourn_add_folders(sojourn_fuzzer formats model)
  target_sources(sojourn_fuzzer PRIVATE src/api/constants.cpp src/base/encoding.cpp src/base/packing.cpp
                 src/base/source.cpp src/base/source_log.cpp src/base/spelling.cpp src/checkpoint/file.cpp src/cli/values.cpp)
  target_link_options(sojourn_fuzzer PRIVATE -fsanitize=fuzzer)
endif()

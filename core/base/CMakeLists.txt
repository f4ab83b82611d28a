bridge_folder(base USES fmt::fmt tl::expected)
target_compile_definitions(base PUBLIC BRIDGE_VERSION="${PROJECT_VERSION}")

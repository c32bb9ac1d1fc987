# annex.tlb imports workshop.tlb, so it is compiled after that.
compile_idl(${target} "${PROJECT_SOURCE_DIR}/test/idl/fixtures/annex.idl" "${generated}" "${folder}")
add_custom_command(OUTPUT "${generated}/annex.h" APPEND DEPENDS "${peers_folder}/workshop.tlb")

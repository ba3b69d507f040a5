# The stand-in's other dialects, on this build's library.
sagitta_add_ectrans(ectrans_openifs openifs ${CMAKE_CURRENT_BINARY_DIR}/openifs)
sagitta_add_ectrans(ectrans_1_7 1.7 ${CMAKE_CURRENT_BINARY_DIR}/1.7)
add_custom_target(ectrans_dialects DEPENDS ectrans_openifs ectrans_1_7)

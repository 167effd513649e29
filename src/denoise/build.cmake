# Embeds the denoiser's weights, which src/tools/training/train.py writes.
function(embed_network_weights weights output)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${weights})
  file(READ ${weights} digits HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${digits}")
  file(CONFIGURE OUTPUT ${output} @ONLY CONTENT [[
#include "denoise/network.h"
const unsigned char network_weights[] = {@bytes@};
const size_t network_weights_size = sizeof network_weights;
]])
endfunction()

embed_network_weights(${CMAKE_CURRENT_LIST_DIR}/network_weights.bin ${CMAKE_CURRENT_BINARY_DIR}/network_weights.c)
target_sources(tweenray_objects PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/network_weights.c)

# The other sanitizers make the network's inner loop 25 times as slow, which the tests cannot afford.
if(TWEENRAY_SANITIZE)
  set_source_files_properties(${CMAKE_CURRENT_LIST_DIR}/kernels/convolution.c PROPERTIES
                              COMPILE_OPTIONS "-O2;-fno-sanitize=undefined,thread")
endif()

# Defines kmpx::kmpx, the shared library, and kmpx::static. They are the components "shared" and "static".

foreach(_kmpx_component IN LISTS kmpx_FIND_COMPONENTS)
  if(_kmpx_component MATCHES "^(shared|static)$")
    set(kmpx_${_kmpx_component}_FOUND TRUE)
  elseif(kmpx_FIND_REQUIRED_${_kmpx_component})
    set(kmpx_FOUND FALSE)
    set(kmpx_NOT_FOUND_MESSAGE "kmpx has no component named ${_kmpx_component}")
    return()
  endif()
endforeach()

include("${CMAKE_CURRENT_LIST_DIR}/kmpx-targets.cmake")

// Sweepbench's binding to PortAudio. It holds what must run in the audio callback or call the system,
// and leaves every decision to the TypeScript in main/audio.
#include "build_id.h"
#include "methods.h"

NAPI_MODULE_INIT() {
  if (!bindNodeApi()) return nullptr;
#define EXPORT_METHOD(name) exportMethod(env, exports, #name, name);
  ADDON_METHODS(EXPORT_METHOD)
  // The build scripts look for this text in the binary, to see which sources it was made from.
  exportMethod(env, exports, "buildId", [](const Call& call) { return call.text(BUILD_ID); });
  return exports;
}

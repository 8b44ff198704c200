#include "library.h"

#include <cstdio>

#include "methods.h"

#ifdef _WIN32
#include <windows.h>
#else
#include <dlfcn.h>
#endif

PortAudio pa;

namespace {

const int LONGEST_PATH = 4096;
void* library = nullptr;

#ifdef _WIN32

// Returns nullptr, or why the library could not be loaded.
const char* openLibrary(const char* path) {
  wchar_t widePath[LONGEST_PATH];
  MultiByteToWideChar(CP_UTF8, 0, path, -1, widePath, LONGEST_PATH);
  // With this flag, the DLLs that it needs are also looked for in its own folder.
  library = LoadLibraryExW(widePath, nullptr, LOAD_WITH_ALTERED_SEARCH_PATH);
  if (library) return nullptr;
  const DWORD error = GetLastError();
  if (error == ERROR_BAD_EXE_FORMAT) return "it is not a 64-bit Windows DLL";
  if (error == ERROR_MOD_NOT_FOUND) return "it needs another DLL, which is missing";
  static char message[40];
  std::snprintf(message, sizeof(message), "Windows error %lu", error);
  return message;
}

void* findOwnSymbol(const char* name) {
  return reinterpret_cast<void*>(GetProcAddress(static_cast<HMODULE>(library), name));
}

#else

const char* openLibrary(const char* path) {
  library = dlopen(path, RTLD_NOW | RTLD_GLOBAL);
  return library ? nullptr : dlerror();
}

void* findOwnSymbol(const char* name) { return dlsym(library, name); }

#endif

}  // namespace

void* findSymbol(const char* name) {
#ifdef _WIN32
  return findOwnSymbol(name);
#else
  return dlsym(RTLD_DEFAULT, name);
#endif
}

napi_value loadPortAudio(const Call& call) {
  char path[LONGEST_PATH];
  if (!call.textAt(0, path, sizeof(path))) return call.fail("its path is too long");
  const char* failure = openLibrary(path);
  if (failure) return call.fail(failure);
#define BIND(name)                                                           \
  pa.name = reinterpret_cast<decltype(pa.name)>(findOwnSymbol("Pa_" #name)); \
  if (!pa.name) return call.fail("it has no function Pa_" #name);
  PORTAUDIO_FUNCTIONS(BIND)
  // PortAudio is never terminated, so device ids stay the same from listing to opening.
  const PaError error = pa.Initialize();
  return error ? call.fail(pa.GetErrorText(error)) : nullptr;
}

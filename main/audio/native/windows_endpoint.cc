// Reads what Windows has set for an output, which it calls an endpoint: its format and its volume. It also
// keeps Windows from lowering the volume during a call.
#include "methods.h"

#ifndef _WIN32

napi_value windowsFormat(const Call& call) { return call.null(); }
napi_value windowsVolume(const Call& call) { return call.null(); }
napi_value optOutOfDucking(const Call&) { return nullptr; }

#else

// clang-format off
#include <windows.h>
#include <mmreg.h>
#include <mmdeviceapi.h>
#include <audiopolicy.h>
#include <endpointvolume.h>
// clang-format on

#include "card_format.h"
#include "library.h"

namespace {

// Releases a COM interface at the end of its scope.
template <typename Interface>
struct Owned {
  Interface* pointer = nullptr;
  ~Owned() {
    if (pointer) pointer->Release();
  }
  Interface* operator->() const { return pointer; }
  bool activate(IMMDevice* device) {
    void** result = reinterpret_cast<void**>(&pointer);
    return SUCCEEDED(device->Activate(__uuidof(Interface), CLSCTX_ALL, nullptr, result));
  }
};

// Returns nullptr for a device that is not WASAPI's. PortAudio keeps the endpoint, so it must not be
// released.
IMMDevice* endpointOf(PaDeviceIndex index) {
  PaError (*getDevice)(PaDeviceIndex, IMMDevice**);
  IMMDevice* device = nullptr;
  if (!findFunction("PaWasapi_GetIMMDevice", &getDevice)) return nullptr;
  return getDevice(index, &device) == paNoError ? device : nullptr;
}

// The balance is in the channels' own levels. The list is empty where Windows does not give them.
napi_value channelLevelsDb(const Call& call, IAudioEndpointVolume* volume) {
  const napi_value levels = call.array();
  UINT count = 0;
  if (FAILED(volume->GetChannelCount(&count))) return levels;
  for (UINT channel = 0; channel < count; channel++) {
    float levelDb = 0;
    if (FAILED(volume->GetChannelVolumeLevel(channel, &levelDb))) return call.array();
    call.setElement(levels, channel, call.number(levelDb));
  }
  return levels;
}

// This program's own slider in the Volume Mixer, from 0 to 1, or null where Windows does not give it.
napi_value programLevel(const Call& call, IMMDevice* device) {
  Owned<IAudioSessionManager> sessions;
  Owned<ISimpleAudioVolume> volume;
  float level = 1;
  BOOL muted = FALSE;
  const bool read = sessions.activate(device) &&
                    SUCCEEDED(sessions->GetSimpleAudioVolume(nullptr, FALSE, &volume.pointer)) &&
                    SUCCEEDED(volume->GetMasterVolume(&level)) && SUCCEEDED(volume->GetMute(&muted));
  if (!read) return call.null();
  return call.number(muted ? 0 : level);
}

}  // namespace

napi_value windowsFormat(const Call& call) {
  int (*getFormat)(void* format, unsigned size, PaDeviceIndex device);
  if (!findFunction("PaWasapi_GetDeviceDefaultFormat", &getFormat)) return call.null();
  WAVEFORMATEXTENSIBLE format = {};
  if (getFormat(&format, sizeof(format), static_cast<int>(call.numberAt(0))) <= 0) return call.null();
  const bool extensible = format.Format.wFormatTag == WAVE_FORMAT_EXTENSIBLE;
  // The GUID of an extensible format begins with the plain format's tag.
  const unsigned long tag = extensible ? format.SubFormat.Data1 : format.Format.wFormatTag;
  const int validBits = extensible ? format.Samples.wValidBitsPerSample : 0;
  const int bits = validBits ? validBits : format.Format.wBitsPerSample;
  return bits ? sampleFormatValue(call, bits, tag == WAVE_FORMAT_IEEE_FLOAT) : call.null();
}

napi_value windowsVolume(const Call& call) {
  IMMDevice* device = endpointOf(static_cast<int>(call.numberAt(0)));
  if (!device) return call.null();

  Owned<IAudioEndpointVolume> volume;
  float levelDb = 0;
  BOOL muted = FALSE;
  const bool read = volume.activate(device) && SUCCEEDED(volume->GetMasterVolumeLevel(&levelDb)) &&
                    SUCCEEDED(volume->GetMute(&muted));
  if (!read) return call.null();
  float slider = 0;
  const bool hasSlider = SUCCEEDED(volume->GetMasterVolumeLevelScalar(&slider));
  const bool shared = call.flagAt(1);

  const napi_value result = call.object();
  call.set(result, "levelDb", call.number(levelDb));
  call.set(result, "muted", call.flag(muted));
  call.set(result, "slider", hasSlider ? call.number(slider) : call.null());
  call.set(result, "channelsDb", channelLevelsDb(call, volume.pointer));
  call.set(result, "programSlider", shared ? programLevel(call, device) : call.null());
  return result;
}

napi_value optOutOfDucking(const Call& call) {
  IMMDevice* device = endpointOf(static_cast<int>(call.numberAt(0)));
  Owned<IAudioSessionManager2> sessions;
  if (!device || !sessions.activate(device)) return nullptr;
  // PortAudio names no session, so its streams are in the process's default one.
  Owned<IAudioSessionControl> session;
  if (FAILED(sessions->GetAudioSessionControl(nullptr, 0, &session.pointer))) return nullptr;
  Owned<IAudioSessionControl2> control;
  void** result = reinterpret_cast<void**>(&control.pointer);
  if (FAILED(session->QueryInterface(__uuidof(IAudioSessionControl2), result))) return nullptr;
  control->SetDuckingPreference(TRUE);
  return nullptr;
}

#endif

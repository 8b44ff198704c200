// What PortAudio knows about the devices before one is opened.
#include "methods.h"
#include "stream_parameters.h"

napi_value listDevices(const Call& call) {
  const napi_value devices = call.array();
  for (PaDeviceIndex id = 0; id < pa.GetDeviceCount(); id++) {
    const PaDeviceInfo* info = pa.GetDeviceInfo(id);
    const PaHostApiInfo* hostApi = pa.GetHostApiInfo(info->hostApi);
    const napi_value device = call.object();
    call.set(device, "id", call.number(id));
    call.set(device, "name", call.text(info->name));
    call.set(device, "hostApi", call.text(hostApi->name));
    call.set(device, "outputChannels", call.number(info->maxOutputChannels));
    call.set(device, "inputChannels", call.number(info->maxInputChannels));
    call.set(device, "defaultSampleRateHz", call.number(info->defaultSampleRate));
    call.set(device, "isDefault", call.flag(id == pa.GetDefaultOutputDevice()));
    call.set(device, "isHostApiDefault", call.flag(id == hostApi->defaultOutputDevice));
    call.setElement(devices, id, device);
  }
  return devices;
}

napi_value supportsFormat(const Call& call) {
  const StreamParameters wanted(call);
  return call.flag(pa.IsFormatSupported(nullptr, &wanted.output, wanted.sampleRateHz) == paFormatIsSupported);
}

napi_value lastHostError(const Call& call) {
  const PaHostErrorInfo* info = pa.GetLastHostErrorInfo();
  if (!info || info->errorCode == 0) return call.null();
  const napi_value error = call.object();
  call.set(error, "code", call.number(info->errorCode));
  call.set(error, "text", call.text(info->errorText));
  return error;
}

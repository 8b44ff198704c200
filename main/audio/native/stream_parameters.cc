#include "stream_parameters.h"

namespace {

const unsigned long WASAPI_EXCLUSIVE = 1;
const unsigned long WASAPI_POLLING = 8;
const unsigned long WASAPI_EXPLICIT_SAMPLE_FORMAT = 32;
const unsigned long WASAPI_AUTO_CONVERT = 64;
const unsigned long CORE_AUDIO_CHANGE_DEVICE_PARAMETERS = 1;
const unsigned long CORE_AUDIO_FAIL_IF_CONVERSION_REQUIRED = 2;
// DirectSound hands over its input about 31 ms at a time, and loses some unless two such pieces fit.
const double DIRECT_SOUND_INPUT_LATENCY_S = 0.1;

PaHostApiTypeId hostApiOf(PaDeviceIndex device) {
  const PaDeviceInfo* info = pa.GetDeviceInfo(device);
  return info ? pa.GetHostApiInfo(info->hostApi)->type : paInDevelopment;
}

}  // namespace

StreamParameters::StreamParameters(const Call& call) {
  const double latencyS = call.numberField("latencyS");
  const PaSampleFormat format = call.integerField("paSampleFormat");
  const bool mayResample = call.flagField("mayResample");
  output = {call.integerField("outputDevice"), call.integerField("outputChannels"), format, latencyS,
            nullptr};
  input = {call.integerField("inputDevice"), call.integerField("inputChannels"), paFloat32, latencyS,
           nullptr};
  sampleRateHz = call.numberField("sampleRateHz");

  const PaHostApiTypeId hostApi = hostApiOf(output.device);
  if (hostApi == paWASAPI) {
    wasapi_.size = sizeof(wasapi_);
    wasapi_.hostApiType = paWASAPI;
    wasapi_.version = 1;
    if (call.flagField("exclusive")) {
      // Without the explicit format, PortAudio may pick 16 bits unasked. Its DAC times come from how
      // full the buffer is, which says nothing in an event-driven exclusive stream; so it must poll.
      wasapi_.flags = WASAPI_EXCLUSIVE | WASAPI_EXPLICIT_SAMPLE_FORMAT | WASAPI_POLLING;
    } else if (mayResample) {
      wasapi_.flags = WASAPI_AUTO_CONVERT;
    }
    output.hostApiSpecificStreamInfo = &wasapi_;
  }
  if (hostApi == paDirectSound && latencyS < DIRECT_SOUND_INPUT_LATENCY_S) {
    input.suggestedLatency = DIRECT_SOUND_INPUT_LATENCY_S;
  }
  if (hostApi == paCoreAudio && !mayResample) {
    coreAudio_.size = sizeof(coreAudio_);
    coreAudio_.hostApiType = paCoreAudio;
    coreAudio_.version = 1;
    coreAudio_.flags = CORE_AUDIO_CHANGE_DEVICE_PARAMETERS | CORE_AUDIO_FAIL_IF_CONVERSION_REQUIRED;
    output.hostApiSpecificStreamInfo = &coreAudio_;
    input.hostApiSpecificStreamInfo = &coreAudio_;
  }
}

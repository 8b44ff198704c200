// Runs a WASAPI stream of the simulated PortAudio in simulated time, as fast as it can. The arguments are the
// frames of a block, the latency and the duration in seconds. For each call of the callback it writes three
// doubles to stdout: the time, how far the DAC time lies ahead, and how much sound has really been lost.
#include <portaudio.h>

#include <cstdio>
#include <cstdlib>

extern "C" void Simulated_Run(double durationS);
extern "C" double Simulated_LostS();

int logCall(const void*, void*, unsigned long, const PaStreamCallbackTimeInfo* time, PaStreamCallbackFlags,
            void*) {
  const double row[] = {time->currentTime, time->outputBufferDacTime - time->currentTime, Simulated_LostS()};
  std::fwrite(row, sizeof(row), 1, stdout);
  return paContinue;
}

int main(int, char** arguments) {
  const PaDeviceIndex WASAPI_OUTPUT = 2;
  const PaStreamParameters output = {WASAPI_OUTPUT, 2, paFloat32, std::atof(arguments[2]), nullptr};
  PaStream* stream;
  Pa_OpenStream(&stream, nullptr, &output, 48000, std::atoi(arguments[1]), 0, logCall, nullptr);
  Simulated_Run(std::atof(arguments[3]));
}

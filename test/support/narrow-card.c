/* Preloaded into the audio process, this makes the virtual card as narrow as a real one: 48 kHz and one format. */
#define _GNU_SOURCE
#include <dlfcn.h>

int snd_pcm_format_value(const char *name);
int snd_pcm_hw_params_set_format(void *pcm, void *params, int format);
int snd_pcm_hw_params_set_rate(void *pcm, void *params, unsigned rate, int direction);

int snd_pcm_hw_params_any(void *pcm, void *params) {
  int (*original)(void *, void *) = dlsym(RTLD_NEXT, "snd_pcm_hw_params_any");
  int result = original(pcm, params);
  snd_pcm_hw_params_set_format(pcm, params, snd_pcm_format_value(FORMAT));
  snd_pcm_hw_params_set_rate(pcm, params, 48000, 0);
  return result;
}

// The few parts of Node-API that the addon needs. Every argument comes from one typed module,
// main/audio/addon.ts.
#pragma once

#include <node_api.h>

#include <cstddef>

// Finds Node-API in the running program. Returns false if a function is missing.
bool bindNodeApi();

// One call from JavaScript: its arguments, and the values that it can return.
class Call {
 public:
  Call(napi_env env, napi_callback_info info);

  double numberAt(int index) const;
  bool flagAt(int index) const;
  // Copies a string as UTF-8. Returns false if it does not fit.
  bool textAt(int index, char* text, size_t capacity) const;
  // Returns the elements of a Float32Array or a Float64Array. The length is 0 for any other value.
  float* floatsAt(int index, size_t* length) const;
  double* doublesAt(int index, size_t* length) const;

  // These read a field of the first argument.
  double numberField(const char* name) const;
  int integerField(const char* name) const;
  bool flagField(const char* name) const;

  napi_value number(double value) const;
  napi_value flag(bool value) const;
  napi_value text(const char* value) const;
  napi_value null() const;
  napi_value object() const;
  napi_value array() const;
  void set(napi_value object, const char* name, napi_value value) const;
  void setElement(napi_value array, unsigned index, napi_value value) const;

  // Throws a JavaScript error. Returns nullptr, for the caller to return.
  napi_value fail(const char* message) const;

 private:
  napi_value field(const char* name) const;
  void* elementsAt(int index, napi_typedarray_type wanted, size_t* length) const;

  napi_env env_;
  napi_value arguments_[3];
};

using Method = napi_value (*)(const Call& call);

void exportMethod(napi_env env, napi_value exports, const char* name, Method method);

#include "javascript.h"

#ifdef _WIN32
#include <windows.h>
#endif

// clang-format off
#define NODE_API_FUNCTIONS(X) \
  X(create_array) X(create_double) X(create_function) X(create_object) X(create_string_utf8) \
  X(get_boolean) X(get_cb_info) X(get_named_property) X(get_null) X(get_typedarray_info) \
  X(get_value_bool) X(get_value_double) X(get_value_string_utf8) X(set_element) \
  X(set_named_property) X(throw_error)
// clang-format on

namespace {

struct {
#define DECLARE(name) decltype(&napi_##name) name;
  NODE_API_FUNCTIONS(DECLARE)
} napi;

napi_value callMethod(napi_env env, napi_callback_info info) {
  void* method = nullptr;
  napi.get_cb_info(env, info, nullptr, nullptr, nullptr, &method);
  return reinterpret_cast<Method>(method)(Call(env, info));
}

}  // namespace

bool bindNodeApi() {
#ifdef _WIN32
  // An import table would name node.exe, and then fail to load in electron.exe or Sweepbench.exe.
  const HMODULE program = GetModuleHandleW(nullptr);
#define ADDRESS_OF(name) reinterpret_cast<void*>(GetProcAddress(program, "napi_" #name))
#else
#define ADDRESS_OF(name) &napi_##name
#endif
#define BIND(name)                                                     \
  napi.name = reinterpret_cast<decltype(napi.name)>(ADDRESS_OF(name)); \
  if (!napi.name) return false;
  NODE_API_FUNCTIONS(BIND)
  return true;
}

void exportMethod(napi_env env, napi_value exports, const char* name, Method method) {
  napi_value function;
  napi.create_function(env, name, NAPI_AUTO_LENGTH, callMethod, reinterpret_cast<void*>(method), &function);
  napi.set_named_property(env, exports, name, function);
}

Call::Call(napi_env env, napi_callback_info info) : env_(env) {
  size_t count = sizeof(arguments_) / sizeof(arguments_[0]);
  napi.get_cb_info(env, info, &count, arguments_, nullptr, nullptr);
}

double Call::numberAt(int index) const {
  double value = -1;
  napi.get_value_double(env_, arguments_[index], &value);
  return value;
}

bool Call::flagAt(int index) const {
  bool value = false;
  napi.get_value_bool(env_, arguments_[index], &value);
  return value;
}

bool Call::textAt(int index, char* text, size_t capacity) const {
  size_t length = 0;
  if (napi.get_value_string_utf8(env_, arguments_[index], nullptr, 0, &length) != napi_ok) return false;
  if (length >= capacity) return false;
  return napi.get_value_string_utf8(env_, arguments_[index], text, capacity, &length) == napi_ok;
}

void* Call::elementsAt(int index, napi_typedarray_type wanted, size_t* length) const {
  napi_typedarray_type type;
  void* elements = nullptr;
  const napi_status status =
      napi.get_typedarray_info(env_, arguments_[index], &type, length, &elements, nullptr, nullptr);
  if (status != napi_ok || type != wanted) *length = 0;
  return elements;
}

float* Call::floatsAt(int index, size_t* length) const {
  return static_cast<float*>(elementsAt(index, napi_float32_array, length));
}

double* Call::doublesAt(int index, size_t* length) const {
  return static_cast<double*>(elementsAt(index, napi_float64_array, length));
}

napi_value Call::field(const char* name) const {
  napi_value value = nullptr;
  napi.get_named_property(env_, arguments_[0], name, &value);
  return value;
}

double Call::numberField(const char* name) const {
  double value = -1;
  napi.get_value_double(env_, field(name), &value);
  return value;
}

int Call::integerField(const char* name) const { return static_cast<int>(numberField(name)); }

bool Call::flagField(const char* name) const {
  bool value = false;
  napi.get_value_bool(env_, field(name), &value);
  return value;
}

napi_value Call::number(double value) const {
  napi_value result;
  napi.create_double(env_, value, &result);
  return result;
}

napi_value Call::flag(bool value) const {
  napi_value result;
  napi.get_boolean(env_, value, &result);
  return result;
}

napi_value Call::text(const char* value) const {
  napi_value result;
  napi.create_string_utf8(env_, value ? value : "", NAPI_AUTO_LENGTH, &result);
  return result;
}

napi_value Call::null() const {
  napi_value result;
  napi.get_null(env_, &result);
  return result;
}

napi_value Call::object() const {
  napi_value result;
  napi.create_object(env_, &result);
  return result;
}

napi_value Call::array() const {
  napi_value result;
  napi.create_array(env_, &result);
  return result;
}

void Call::set(napi_value object, const char* name, napi_value value) const {
  napi.set_named_property(env_, object, name, value);
}

void Call::setElement(napi_value array, unsigned index, napi_value value) const {
  napi.set_element(env_, array, index, value);
}

napi_value Call::fail(const char* message) const {
  napi.throw_error(env_, nullptr, message);
  return nullptr;
}

#pragma once

#include <gmock/gmock.h>

#include <string>

#include "greenveil/base/error.hpp"

namespace greenveil::test {

using testing::HasSubstr;

/// The message of the error that `call` throws, or "no error".
template <typename Error = InputError, typename Call>
std::string error_of(Call call) {
  try {
    (void)call();
  } catch (const Error& error) {
    return error.what();
  }
  return "no error";
}

}  // namespace greenveil::test

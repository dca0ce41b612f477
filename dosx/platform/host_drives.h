#pragma once

#include <map>
#include <string>

// What Windows and Wine tell a program of the machine, and Linux lacks. Text is UTF-8.
namespace dosx::platform {

// In upper case. No drive is touched, since one that is empty or far away can take seconds.
std::string drive_letters();
// With the variables named "=C:" and so on, which hold each drive's current folder.
std::map<std::string, std::string> host_variables();

}  // namespace dosx::platform

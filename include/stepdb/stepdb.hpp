#pragma once

// The library's whole public interface. Start at Repository; it leads to Model, that to Instance,
// and that to Value. files.hpp and schemas.hpp have what needs no repository.
//
// Every failure is thrown as stepdb::Error. Nothing here prints or ends the process.

#include "stepdb/repository.hpp"
#include "stepdb/site.hpp"
#include "stepdb/version.hpp"

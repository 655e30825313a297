#pragma once

#include "greenveil/field/service/database.hpp"

namespace greenveil {

inline const Database::Schema kHelperSchema = {
    "helper's store",
    0x47564841,
    {"CREATE TABLE answers (request TEXT PRIMARY KEY, junction TEXT NOT NULL, round INTEGER NOT NULL,"
     " epsilon REAL NOT NULL, accepted INTEGER NOT NULL, rejected INTEGER NOT NULL, message TEXT NOT NULL);"
     "CREATE INDEX answers_by_time ON answers (round)",
     "CREATE TABLE store_name (name TEXT NOT NULL);"
     "CREATE TABLE store_home (home TEXT NOT NULL);"
     "CREATE TABLE survey_sums (window_digest TEXT NOT NULL, number INTEGER NOT NULL, junction TEXT NOT NULL,"
     " closes INTEGER NOT NULL, shares TEXT NOT NULL, PRIMARY KEY (window_digest, number))"}};

}  // namespace greenveil

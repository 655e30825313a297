#pragma once

#include "greenveil/field/service/database.hpp"

namespace greenveil {

inline const Database::Schema kDatacentreSchema = {
    "release store",
    0x47565253,
    {"CREATE TABLE releases (junction TEXT NOT NULL, round INTEGER NOT NULL, vehicles INTEGER NOT NULL,"
     " epsilon REAL NOT NULL, cells TEXT NOT NULL, PRIMARY KEY (junction, round));"
     "CREATE INDEX releases_by_time ON releases (round)",
     "ALTER TABLE releases ADD mechanism TEXT NOT NULL DEFAULT 'secure'",
     "CREATE TABLE store_home (home TEXT NOT NULL);"
     "CREATE TABLE surveys (number INTEGER PRIMARY KEY, settings TEXT NOT NULL, begins INTEGER NOT NULL,"
     " closes INTEGER NOT NULL, periods TEXT NOT NULL);"
     "CREATE TABLE survey_signals (survey INTEGER NOT NULL, place INTEGER NOT NULL, signal TEXT NOT NULL,"
     " link_names TEXT NOT NULL, PRIMARY KEY (survey, place));"
     "CREATE TABLE survey_windows (id TEXT PRIMARY KEY, survey INTEGER NOT NULL, place INTEGER NOT NULL,"
     " period INTEGER NOT NULL, account TEXT NOT NULL, watch TEXT NOT NULL)"}};

constexpr size_t kFirstSchemaWithSurveys = 3;

}  // namespace greenveil

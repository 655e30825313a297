#include <numeric>

#include "greenveil/formats/import/clock_time.hpp"
#include "support/errors.hpp"
#include "support/the_hour.hpp"

namespace greenveil::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::Not;

const std::string kPlainHeader = "Time,NBL,NBR,EBT,EBR,WBL,WBT\n";
const std::array<std::string, 4> kQuarters = {"18,11,96,13,9,84", "22,14,118,17,12,101",
                                              "27,16,131,20,15,122", "21,12,109,15,10,95"};

std::string quarters(const std::array<std::string, 4>& times = {"07:00", "07:15", "07:30", "07:45"}) {
  std::string rows;
  for (size_t place = 0; place < times.size(); ++place) rows += times[place] + "," + kQuarters[place] + "\n";
  return rows;
}

Imported counted(const std::string& text, const CountChoices& reading = {}) {
  return import_text(text, {.reading = reading});
}

std::map<std::string, double> vehicles_of(const Imported& imported) {
  std::map<std::string, double> vehicles;
  for (const auto& [name, volumes] : volumes_of(imported))
    vehicles[name] = std::accumulate(volumes.begin(), volumes.end(), 0.0) * imported.site.period_s / 3600;
  return vehicles;
}

/// What the reader of counts doubts, without what is said of the plan made for them.
std::string doubts_of(const Imported& imported) {
  std::string doubts;
  for (const Remark& remark : imported.remarks.all) {
    if (remark.text.starts_with("counts give no layout")) break;
    if (remark.kind == Remark::Kind::kWarning) doubts += remark.text + "\n";
  }
  return doubts;
}

void expect_the_hour(const std::string& text) {
  SCOPED_TRACE(text);
  EXPECT_NO_THROW({
    const Imported imported = counted(text);
    EXPECT_EQ(volumes_of(imported), the_hour());
    EXPECT_EQ(imported.site.period_s, 900);
    EXPECT_EQ(doubts_of(imported), "");
    EXPECT_THAT(remarks_of(imported), HasSubstr("1108 vehicles from 07:00 to 08:00"));
  });
}

TEST(CountLayouts, TheCasesGiveTheHour) {
  for (const char* name : {"straight-through.csv", "no-time-heading.csv", "class-columns.csv", "vendor.csv"})
    expect_the_hour(read_text(count_case(name)));
}

TEST(CountLayouts, HeadingsAreReadInTheirUsualWordings) {
  for (const char* header :
       {"Time,NL,NR,ET,ER,WL,WT",
        "Time,NB L,NB R,EB S,EB R,WB L,WBS",
        "Time,N/B Left,N/B Right,E/B Ahead,E/B Right,W/B Left,W/B Straight",
        "start,s_appr_l,s_appr_r,w_appr_t,w_appr_r,e_appr_l,e_appr_t",
        "Time,S to W,S to E,W to E,W to S,E to S,E to W",
        "Time,S->W,S->E,W->E,W->S,E->S,E->W",
        "TIME,NBLCARS,NBRCARS,EBTCARS,CARSEBR,CARSWBL,CARSWBT",
        "Time,NB Lft,NB Rgt,EB Strt,EB Rght,WB Turning Left,WB Forward",
        "Time,NBLeft,NBRight,EastBoundThru,EastBoundRight,WB Left (veh),Alder Way WB Thru",
        ",Northbound,,Eastbound,,Westbound\nTime,L,R,S,R,L,S",
        ",NB,,EB,,WB\n,LT,RT,ST,RT,LT,ST",
        ("Time,Tannery Ln (Northbound),,Alder Way (Eastbound),,I-5 NB Ramp (Westbound)\n"
         ",Left,Right,Thru,Right,Left,Thru"),
        (",Northbound,,Eastbound,,Westbound\n,Tannery Ln,,West St,,West St\n"
         "Time,Left,Right,Thru,Right,Left,Thru"),
        ",NORTHBOUND,,EASTBOUND,,WESTBOUND\nLanes,1,0,2,0,1,2\n,NL,NR,ET,ER,WL,WT",
        ("Leg,South,,West,,East\nDirection,Northbound,,Eastbound,,Westbound\n"
         "Start Time,Left,Right,Thru,Right,Left,Thru"),
        ",South Approach,,West Approach,,East Leg\nTime,Left,Right,Thru,Right,Left,Thru",
        ",South,,West,,East\nTime,Left,Right,Thru,Right,Left,Thru",
        "Direction,N,,E,,W\nTime,L,R,T,R,L,T",
        ",From South,,From West,,From East\nTime,To West,To East,To East,To South,To South,To West",
        "Bus Station Rd NB ramp\nWeather:,Light\nTime,NBL,NBR,EBT,EBR,WBL,WBT"})
    expect_the_hour(header + ("\n" + quarters()));
}

TEST(CountLayouts, TimesMayBeRangesEndsOrNumbers) {
  expect_the_hour(kPlainHeader + quarters({"7:00-7:15", "7:15 - 7:30", "7:30 AM to 7:45 AM", "0745-0800"}));
  expect_the_hour(kPlainHeader + quarters({"07:00-07:14", "07:15-07:29", "07:30-07:44", "07:45-07:59"}));
  expect_the_hour(kPlainHeader +
                  quarters({"46154.2916666667", "46154.3020833333", "46154.3125", "46154.3229166667"}));
  expect_the_hour(kPlainHeader + quarters({"2026-05-12T07:00:00-04:00", "2026-05-12T07:15:00-04:00",
                                           "2026-05-12T07:30:00-04:00", "2026-05-12T07:45:00-04:00"}));
  expect_the_hour(kPlainHeader + quarters({"7:00 AM", ":15", ":30", ":45"}));
  expect_the_hour(kPlainHeader + quarters({"07:00 Uhr", "07:15 Uhr", "07:30 Uhr", "07:45 Uhr"}));
  expect_the_hour("Hour,Minute" + kPlainHeader.substr(4) + quarters({"7,0", "7,15", "7,30", "7,45"}));
  expect_the_hour(",," + kPlainHeader.substr(4) +
                  quarters({"7:00,-,7:15", "7:15,-,7:30", "7:30,-,7:45", "7:45,-,8:00"}));
  expect_the_hour("_id,Time" + kPlainHeader.substr(4) +
                  quarters({"1,07:00", "2,07:15", "3,07:30", "4,07:45"}));
  const std::string ends = quarters({"7:15", "7:30", "7:45", "8:00"});
  expect_the_hour("Period Ending" + kPlainHeader.substr(4) + ends);
  expect_the_hour("End" + kPlainHeader.substr(4) + ends);
  EXPECT_THAT(doubts_of(counted(kPlainHeader + ends)), HasSubstr("--times end"));
  EXPECT_THAT(remarks_of(counted(kPlainHeader + ends, {.times_end = true})),
              HasSubstr("from 07:00 to 08:00"));
  EXPECT_THAT(remarks_of(counted("PM\n" + kPlainHeader + quarters({"4:00", "4:15", "4:30", "4:45"}))),
              HasSubstr("from 16:00 to 17:00"));
  EXPECT_THAT(remarks_of(counted(kPlainHeader + quarters({"12:30", "12:45", "1:00", "1:15"}))),
              HasSubstr("from 12:30 to 13:30"));
  EXPECT_THAT(remarks_of(counted("Date,End" + kPlainHeader.substr(4) +
                                 quarters({"2026-05-12,23:15", "2026-05-12,23:30", "2026-05-12,23:45",
                                           "2026-05-13,00:00"}))),
              HasSubstr("1108 vehicles from 23:00 to 00:00 on 2026-05-12"));
}

TEST(CountLayouts, ALoneIntervalIsAsLongAsItsTitleOrRangeSays) {
  const Imported hourly = import_counts(count_case("hourly.csv"));
  EXPECT_EQ(hourly.site.period_s, 3600);
  EXPECT_EQ(
      volumes_of(hourly),
      (Volumes{{"NBL", {104}}, {"NBR", {61}}, {"EBT", {512}}, {"EBR", {77}}, {"WBL", {58}}, {"WBT", {466}}}));
  const std::vector<std::tuple<std::string, std::string, double>> cases = {
      {"PM Peak Hour Volumes", "17:00", 3600},
      {"Hourly counts", "1700", 3600},
      {"PM Peak", "17:00", 3600},
      {"Interval: 60", "17:00", 3600},
      {"Interval,00:30:00", "17:00", 1800},
      {"Bin size: 3600 s", "17:00", 3600},
      {"Duration (minutes),60", "17:00", 3600},
      {"Interval 1:00 - 1:30 PM", "13:00", 1800},
      {"Counted 4:30 - 5:00 PM", "16:30", 1800},
      {"PM peak period (4:00-6:00)", "16:00", 7200},
      {"Interval (min),30", "17:00", 1800},
      {"Peak hour, in 15-min intervals", "17:00", 900},
      {"Counts", "5-6 PM", 3600},
      {"Counts", "16:00-18:00", 7200},
      {"Counts", "12:30-1:00", 1800}};
  for (const auto& [title, time, period_s] : cases) {
    const Imported imported = counted(fmt::format("{}\n{}{},{}\n", title, kPlainHeader, time, kQuarters[0]));
    EXPECT_EQ(imported.site.period_s, period_s) << title << time;
    EXPECT_EQ(vehicles_of(imported).at("EBT"), 96) << title << time;
  }
  const std::string unsaid = "24 hour study\n" + kPlainHeader + "17:00," + kQuarters[0];
  EXPECT_THAT(doubts_of(counted(unsaid)), HasSubstr("so it lasts 15 minutes; --interval"));
  EXPECT_THAT(volumes_of(counted(unsaid, {.interval_minutes = 60})).at("EBT"), ElementsAre(96));
}

TEST(CountLayouts, APeakHourNeedsNoTime) {
  const std::string names = kPlainHeader.substr(5);
  const std::string hour = "88,53,454,65,46,402\n";
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"AM Peak Hour Volumes (7:15 - 8:15)\n" + names + hour, "07:15 to 08:15"},
      {"Period," + names + "AM Peak,1,1,1,1,1,1\nPM Peak (4:30-5:30)," + hour, "16:30 to 17:30"},
      {"PM peak hour\n," + names + "Volume," + hour + "PHF,0.9,0.9,0.9,0.9,0.9,0.9\nTrucks,1,1,1,1,1,1",
       "17:00 to 18:00"},
      {"Hourly volumes\nApproach,Left,Thru,Right\nNB,88,0,53\nEB,0,454,65\nWB,46,402,0\nTotal,134,856,118",
       "08:00 to 09:00"}};
  for (const auto& [text, when] : cases) {
    const Imported imported = counted(text);
    EXPECT_THAT(volumes_of(imported).at("EBT"), ElementsAre(454)) << text;
    EXPECT_THAT(remarks_of(imported), HasSubstr("1108 vehicles from " + when)) << text;
  }
  EXPECT_THAT(doubts_of(counted("Peak hour of the count 7:00-9:00\n" + names + hour)),
              HasSubstr("last 120 minutes"));
  EXPECT_THAT(error_of([&] { return counted(names + hour); }), HasSubstr("--interval gives its length"));
  EXPECT_THAT(volumes_of(counted(names + hour, {.interval_minutes = 30})).at("EBT"), ElementsAre(908));
  EXPECT_THAT(error_of([&] { return counted("Peak hour\n" + names + hour + hour); }),
              HasSubstr("no Time column"));
}

TEST(CountLayouts, RunningTotalsAreNotTakenForCountsInSilence) {
  const std::string text =
      kPlainHeader +
      "7:00,18,11,96,13,9,84\n7:15,40,25,214,30,21,185\n7:30,67,41,345,50,36,307\n7:45,88,53,454,65,46,402\n";
  EXPECT_THAT(doubts_of(counted(text)), HasSubstr("--values cumulative"));
  EXPECT_EQ(doubts_of(counted(text, {.cumulative = false})), "");
  EXPECT_EQ(volumes_of(counted(text, {.cumulative = true})), the_hour());
  EXPECT_THAT(volumes_of(import_text(text, {.from_minute = 450, .reading = {.cumulative = true}})).at("EBT"),
              ElementsAre(524, 436));
  EXPECT_THAT(doubts_of(counted(changed(text, ",214,", ",*,"), {.cumulative = true})),
              HasSubstr("EBT is missing at 07:30"));
  EXPECT_THAT(
      volumes_of(
          counted(",Eastbound,,Northbound\n,Thru,,Thru\nTime,Cum,Incr,Cum,Incr\n7:00,5,5,1,1\n7:15,12,7,2,1"))
          .at("EBT"),
      ElementsAre(20, 28));
}

TEST(CountLayouts, WhatStandsBetweenALeftAndARightGoesThrough) {
  const Imported imported =
      counted(",Eastbound,,,Northbound\nTime,Left,Direct,Right,Left,Peds,Right\n7:00-8:00,1,2,3,4,5,6");
  EXPECT_EQ(vehicles_of(imported),
            (std::map<std::string, double>{{"EBL", 1}, {"EBT", 2}, {"EBR", 3}, {"NBL", 4}, {"NBR", 6}}));
  EXPECT_THAT(doubts_of(imported), HasSubstr("read as through traffic: 'Eastbound Direct'"));
}

TEST(CountLayouts, TheWeatherIsNotAClass) {
  expect_the_hour("Time,Rain" + kPlainHeader.substr(4) +
                  quarters({"7:00,light", "7:15,heavy", "7:30,heavy", "7:45,light"}));
}

TEST(CountLayouts, SuBesideSlIsAUTurn) {
  EXPECT_EQ(vehicles_of(counted("Time,SL,ST,SU,ET,WT\n7:00-8:00,1,2,3,4,5")),
            (std::map<std::string, double>{{"SBL", 1}, {"SBT", 2}, {"SBU", 3}, {"EBT", 4}, {"WBT", 5}}));
}

TEST(CountLayouts, AColumnThatDescribesEachRowGivesItsClass) {
  EXPECT_EQ(
      vehicles_of(counted(
          "Time,Description,NBT,EBLT\n7:00-8:00,Autos,50,20\n7:00-8:00,Camions,5,2\n7:00-8:00,Vélos,9,9")),
      (std::map<std::string, double>{{"NBT", 55}, {"EBL", 22}}));
}

TEST(CountLayouts, RatesAndRollingHoursAreNotMultiplied) {
  const std::string rates = "Flow rates (veh/h)\n" + kPlainHeader + quarters();
  EXPECT_THAT(volumes_of(counted(rates)).at("EBT"), ElementsAre(96, 118, 131, 109));
  EXPECT_THAT(doubts_of(counted(rates)), HasSubstr("--values vehicles"));
  EXPECT_EQ(volumes_of(counted(rates, {.hourly_rates = false})), the_hour());
  const Imported rolling =
      counted(kPlainHeader + quarters({"7:00-8:00", "7:30-8:30", "8:00-9:00", "8:30-9:30"}));
  EXPECT_THAT(volumes_of(rolling).at("EBT"), ElementsAre(96, 131));
  EXPECT_THAT(doubts_of(rolling), HasSubstr("overlap"));
}

TEST(CountLayouts, BlanksAreZerosInAThinCountOrWhereTheTotalsSaySo) {
  const std::string night = read_text(count_case("night-blanks.csv"));
  const std::map<std::string, double> right = {{"NBL", 4}, {"NBR", 1}, {"EBT", 23},
                                               {"EBR", 2}, {"WBL", 1}, {"WBT", 16}};
  EXPECT_EQ(vehicles_of(counted(night)), right);
  EXPECT_EQ(doubts_of(counted(night)), "");
  EXPECT_THAT(remarks_of(counted(night)), HasSubstr("31 blanks are zeros, as the totals show"));
  EXPECT_EQ(vehicles_of(counted(changed(night, "Total", "Other"))), right);
  EXPECT_EQ(vehicles_of(counted(night, {.blanks_are_zero = false})).at("NBL"), 16);

  const std::string busy = kPlainHeader + changed(quarters(), ",12,101", ",,101");
  EXPECT_THAT(volumes_of(counted(busy)).at("WBL"), ElementsAre(36, 48, 60, 40));
  EXPECT_THAT(doubts_of(counted(busy)),
              AllOf(HasSubstr("WBL is missing at 07:15"), HasSubstr("--blanks zero")));
  EXPECT_THAT(volumes_of(counted(busy + "Total,88,53,454,65,34,402\n")).at("WBL"),
              ElementsAre(36, 0, 60, 40));
  EXPECT_THAT(volumes_of(counted(busy, {.blanks_are_zero = true})).at("WBL"), ElementsAre(36, 0, 60, 40));
  expect_the_hour(kPlainHeader + "06:45\n" + quarters() + "08:00,,,\n08:15\n");
}

TEST(CountLayouts, LongFormIsReadInAnyOrder) {
  const std::string text = read_text(count_case("long-form.csv"));
  const std::map<std::string, double> right = {{"NBL", 40}, {"NBR", 25}, {"EBT", 214},
                                               {"EBR", 30}, {"WBL", 21}, {"WBT", 185}};
  std::vector<std::string> lines = split(text, "\r\n");
  std::reverse(lines.begin() + 1, lines.end());
  for (std::string& line : lines) {
    std::vector<std::string> cells = split(line, ",");
    std::ranges::reverse(cells);
    line = join(cells, ",");
  }
  const std::string by_travel = changed(
      changed(changed(changed(text, ",S,", ",NB,"), ",W,", ",EB,"), ",E,", ",WB,"), "leg", "approach");
  for (const std::string& form :
       {text, join(lines, "\n"), by_travel, changed(text, "thru", "S"), changed(text, "truck", "грузовик"),
        changed(text, "volume", "n_vehicles"), changed(changed(text, "class", "what"), "volume", "observed"),
        changed(changed(text, "light", "Class 2"), "volume", "Count"),
        text + "1,2026-05-12 07:03,pedestrian,S,crosswalk,9\n"}) {
    const Imported imported = counted(form);
    EXPECT_EQ(vehicles_of(imported), right) << form.substr(0, 150);
    EXPECT_EQ(imported.site.period_s, 900);
    EXPECT_EQ(doubts_of(imported), "");
  }
  EXPECT_THAT(remarks_of(counted(text)), HasSubstr("--compass travel"));
  EXPECT_EQ(vehicles_of(counted(text, {.compass_is_travel = true})).at("SBL"), 40);
  EXPECT_EQ(vehicles_of(counted(changed(text, "leg", "direction"))).at("SBL"), 40);
  EXPECT_THAT(doubts_of(counted(text + "1,2026-05-12 07:03,light,S,sideways,9\n")), HasSubstr("sideways"));
}

TEST(CountLayouts, RowsMayBeApproachesOrMovements) {
  std::string by_approach = "Time,Approach,Left,Thru,Right,Total\n";
  std::string by_movement = "Location,Time,Movement,Cars,Trucks,Bikes\n";
  std::string by_ends = "time,from,to,n\n";
  for (size_t place = 0; place < kQuarters.size(); ++place) {
    const std::string time = clock_text(420 + 15 * static_cast<int>(place));
    std::vector<int> count;
    for (const std::string& cell : split(kQuarters[place], ",")) count.push_back(std::stoi(cell));
    by_approach += fmt::format("{},NB,{},0,{},{}\n,EB,0,{},{},{}\n,WB,{},{},0,{}\n", time, count[0], count[1],
                               count[0] + count[1], count[2], count[3], count[2] + count[3], count[4],
                               count[5], count[4] + count[5]);
    for (size_t turn = 0; turn < count.size(); ++turn) {
      by_movement += fmt::format("Alder & Tannery,{},{},{},2,5\n", time, split(kPlainHeader, ",\n")[turn + 1],
                                 count[turn] - 2);
      by_ends += fmt::format("{},{},{},{}\n", time, "SSWWEE"[turn], "WEESSW"[turn], count[turn]);
    }
  }
  for (const std::string& text : {by_approach, by_movement, by_ends}) expect_the_hour(text);
  EXPECT_EQ(counted(by_movement).site.id, "alder-tannery");
  expect_the_hour(
      "Movement,7:00,7:15,7:30,7:45,Total\nNBL,18,22,27,21,88\nNBR,11,14,16,12,53\nEBT,96,118,131,109,"
      "454\nEBR,13,17,20,15,65\nWBL,9,12,15,10,46\nWBT,84,101,122,95,402\n");
}

TEST(CountLayouts, ADetectorsExportMayFlagItsClassAndGiveSeconds) {
  const Imported imported = import_text(
      "intersection_uid,Read Date,Direction,Movement,Heavy Vehicle,Volume,Bin Duration (Seconds)\n"
      "5,05/13/2026 07:00:00 AM,NORTHBOUND,THRU,false,40,1800\n"
      "5,05/13/2026 07:00:00 AM,NORTHBOUND,THRU,true,4,1800\n"
      "5,05/13/2026 07:00:00 AM,EASTBOUND,LEFT TURN,false,10,1800\n"
      "6,05/13/2026 07:00:00 AM,EASTBOUND,LEFT TURN,false,99,1800\n",
      {{"5"}});
  EXPECT_EQ(volumes_of(imported), (Volumes{{"NBT", {88}}, {"EBL", {20}}}));
}

TEST(CountLayouts, AMorningAfterAnEveningStaysInTheMorning) {
  const Imported imported = counted(
      "Time,Movement,Count\n7:00,NBT,50\n7:15,NBT,50\n18:30,NBT,1\n18:45,NBT,1\n7:00,EBT,20\n7:15,EBT,30");
  EXPECT_EQ(volumes_of(imported), (Volumes{{"NBT", {200, 200}}, {"EBT", {80, 120}}}));
}

TEST(CountLayouts, ClassesAreAddedUpOnce) {
  const auto through = [](const std::string& text, const CountChoices& reading = {}) {
    return vehicles_of(counted(text, reading)).at("EBT");
  };
  const auto block = [](const std::string& caption, int count) {
    return fmt::format("{0}\nTime,EBT,NBT\n7:00,{1},1\n7:15,{1},1\n", caption, count);
  };
  const std::string blocks = block("Passenger Cars", 50) + block("Heavy Vehicles", 5) + block("Bicycles", 7);
  EXPECT_EQ(through(blocks), 110);
  EXPECT_EQ(through(blocks + block("All Vehicles", 55)), 110);
  EXPECT_EQ(through(blocks, {.classes = {"heavy"}}), 10);
  const std::string among = block("Main St", 50) + block("Trucks", 5);
  EXPECT_EQ(through(among), 100);
  EXPECT_THAT(doubts_of(counted(among)), HasSubstr("--class vehicles,trucks"));
  EXPECT_EQ(through(among, {.classes = {"vehicles", "trucks"}}), 110);
  EXPECT_THAT(doubts_of(counted(block("Main St", 50) + block("Bank 2", 5))),
              HasSubstr("other counts for the same times"));
  for (const char* header : {"Time,EBT Cars,EBT Trucks,EBT Total,NB Thru Cars,NB Thru Trucks,NBT Bikes",
                             ",Eastbound,,,Northbound\n,Thru,,,Thru\nTime,Car,HGV,Total,Car,HGV,Bike",
                             ",Eastbound,,,Northbound\n,Cars,Trucks,Bikes,Cars,Trucks,Peds\nTime,T,T,T,T,T,T",
                             "Time,EBT Class 2,EBT Class 9,EBT %,NBT Class 2,NBT Class 9,NBT Bikes",
                             "Time,cars_eb_t,bus_eb_t,EBT %,cars_nb_t,bus_nb_t,nb_peds"})
    EXPECT_EQ(through(header + std::string("\n7:00,50,5,55,1,1,9\n7:15,50,5,55,1,1,9\n")), 110) << header;
}

TEST(CountLayouts, SummariesAreNamedAndNotCountedTwice) {
  const std::string table = kPlainHeader + quarters();
  for (const char* under :
       {"7:00-8:00,88,53,454,65,46,402\nTotal,88,53,454,65,46,402", ",88,53,454,65,46,402",
        "Peak hour\nTime,NBL,NBR,EBT,EBR,WBL,WBT\n07:00,88,53,454,65,46,402", "% HV,2%,0%,5%,1%,0%,3%",
        "Pedestrians\nTime,North,South,East,West\n07:00,1,2,3,4\n08:00,1,2,3,4"})
    expect_the_hour(table + under);
  expect_the_hour("Peak hour\n" + kPlainHeader + "07:00,88,53,454,65,46,402\nAll counts\n" + table);
  EXPECT_THAT(remarks_of(import_counts(count_case("vendor.csv"))),
              AllOf(HasSubstr("'Apprch %', 'Total %', 'Trucks', 'PHF'"), HasSubstr("'From South Peds'"),
                    HasSubstr("lines 25-28"), HasSubstr("the peak hour is 07:00 to 08:00, with 1108"),
                    HasSubstr("own totals, and differ from none")));
}

TEST(CountLayouts, WhatIsNotUnderstoodOrDoesNotAddUpIsAWarning) {
  const std::string table = kPlainHeader + quarters();
  EXPECT_THAT(doubts_of(counted(changed(table, "WBL", "WB Sideways"))), HasSubstr("not read: 'WB Sideways'"));
  EXPECT_THAT(doubts_of(counted(changed(table, ",WBT", ""))), HasSubstr("not read: 'column G'"));
  EXPECT_THAT(doubts_of(counted(table + "Total,88,53,455,65,46,402")),
              HasSubstr("'EBT' is 455, but the counts above it add up to 454"));
  EXPECT_THAT(doubts_of(counted("Time,EBT,NBT,Total\n7:00,5,6,11\n7:15,5,6,12")),
              HasSubstr("'Total' is 12, but the counts beside it add up to 11"));
  EXPECT_THAT(doubts_of(counted("Time,EBT,NBT,,Time,EBT,NBT\n7:00,5,6,,16:00,1,1\n7:15,5,6,,16:15,1,1")),
              HasSubstr("not read: 'EBT', 'NBT'"));
  EXPECT_THAT(error_of([&] { return counted(changed(table, "07:15", "#REF!")); }),
              HasSubstr("line 3: '#REF!' is not a time"));
  EXPECT_THAT(doubts_of(counted(changed(table, "07:00", "seven"))), HasSubstr("not read: 'seven'"));
  const Imported centred =
      counted(",,Eastbound,,,Northbound\nTime,L,T,R,L,T,R\n7:00,1,2,3,4,5,6\n7:15,1,2,3,4,5,6");
  EXPECT_EQ(vehicles_of(centred),
            (std::map<std::string, double>{
                {"EBL", 2}, {"EBT", 4}, {"EBR", 6}, {"NBL", 8}, {"NBT", 10}, {"NBR", 12}}));
  EXPECT_THAT(doubts_of(centred), HasSubstr("over the middle"));
}

TEST(CountLayouts, TheOrderOfDayAndMonthIsSaidWhereItIsOpen) {
  const std::string days = "Date,Time,EBT,NBT\n4/5/2026,7:00-8:00,100,1\n5/4/2026,7:00-8:00,200,1\n";
  const auto through = [&](const ImportOptions& options) {
    return vehicles_of(import_text(days, options)).at("EBT");
  };
  EXPECT_EQ(through({.date = "2026-05-04"}), 200);
  EXPECT_EQ(through({.date = "2026-05-04", .reading = {.day_first = true}}), 100);
  EXPECT_THAT(doubts_of(counted(days)), HasSubstr("--date-order dmy"));
  EXPECT_THAT(remarks_of(counted(days + "13/5/2026,7:00-8:00,1,1")),
              AllOf(HasSubstr("on 2026-04-05"), Not(HasSubstr("--date-order"))));
}

TEST(CountLayouts, EndlessNotesAreRefused) {
  std::string text = kPlainHeader + quarters();
  for (int note = 0; note <= 20'000; ++note) text += "?\n";
  EXPECT_THAT(error_of([&] { return counted(text); }), HasSubstr("more cells of words outside the counts"));
}

TEST(OtherFiles, AModelIsRefusedAndAJunctionFileTakesItsEncoding) {
  EXPECT_THAT(error_of([] { return open_source(std::filesystem::path(count_case("model.syn"))); }),
              AllOf(HasSubstr("a Synchro model"), HasSubstr("UTDF")));
  EXPECT_EQ(open_source(count_case("cp1251.toml"), "CP1251")->list().front().name, "Пробный перекрёсток");
}

}  // namespace
}  // namespace greenveil::test

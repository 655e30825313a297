#include <set>

#include "greenveil/base/text.hpp"
#include "greenveil/field/cabinet/cabinet_role.hpp"
#include "support/field.hpp"
#include "support/shell.hpp"
#include "support/sites.hpp"

namespace greenveil::test {
namespace {

using testing::Not;

const std::string kAscRoot = "1.3.6.1.4.1.1206.4.2.1";
const std::string kGlobal = "1.3.6.1.4.1.1206.4.2.6";
const std::string kOwn = "1.3.6.1.4.1.8072.9999.9999";

/// Each line gives a node, the numbers of its objects, and their syntax in NTCIP 1202 v03 (@) or 1201 v03
/// (#): an integer's range, or another type as Net-SNMP prints it.
constexpr std::string_view kMib = R"(
  @.1         1                     2..255
  @.1         3                     1..255
  @.1.2.1     1                     1..255
  @.1.2.1     2,3,4,5,6,7,8,9,22    0..255
  @.1.2.1     21                    0..65535
  @.1.2.1     23                    STRING
  @.1.4.1     1                     1..255
  @.1.4.1     2,3,4,5,6,7,8,9,10,11 0..255
  @.1.5.1     1                     1..255
  @.1.5.1     2,3,4,5,6,7           0..255
  @.2         1,3,6,8,11            1..255
  @.2.2.1     1                     1..255
  @.2.2.1     2,4,13                0..255
  @.2.4.1     1                     1..255
  @.2.4.1     2,3                   0..255
  @.2.5       1,2,3                 0..255
  @.2.5.4.1   1,2                   0..255
  @.2.7.1     1                     1..255
  @.2.7.1     2                     0..255
  @.2.9.1     1                     1..255
  @.2.9.1     2,3                   0..255
  @.2.12.1    1                     1..255
  @.2.12.1    2                     0..255
  @.2.13.1    1                     1..255
  @.2.13.1    2                     0..255
  @.3         3                     0..65535
  @.3         5                     1..10
  @.3         6                     1..8
  @.3         7,8,9                 0..255
  @.3         13                    1..255
  @.3.14.1    1                     1..255
  @.3.14.1    3,4                   0..1
  @.3         19                    0..16777216
  @.3         20                    2..255
  @.3.21.1    1                     1..65535
  @.3.21.1    2                     OID
  @.3.21.1    3                     STRING
  @.4         1,10,14               0..255
  @.4         2,3                   1..5
  @.4         4                     1..3
  @.4         5                     1..253
  @.4         6                     1..4
  @.4.7.1     1                     1..253
  @.4.7.1     2,3                   0..255
  @.4.7.1     4,5                   1..255
  @.4.7.1     6                     1..8
  @.4         8                     1..255
  @.4.9.1     1,2                   1..255
  @.4.9.1     3                     0..255
  @.4.9.1     4                     1..8
  @.4.9.1     5                     0..1
  @.4         11                    1..11
  @.4         12,13                 0..510
  @.4         16                    1..7
  @.5         2                     1..255
  @.5.3.1     1                     1..255
  @.5.3.1     2                     0..255
  @.5         4                     0..255
  @.6         1                     1..255
  @.6.2.1     1                     1..255
  @.6.2.1     16                    1..10
  @.6         4                     0..255
  @.7         1,2                   1..255
  @.7.3.1     1,2                   1..255
  @.7.3.1     3                     STRING
  @.9         1,3                   1..255
  @.9.2.1     1                     1..255
  @.9.2.1     2                     1..10
  @.9.2.1     3                     STRING
  @.9.4.1     1                     1..255
  @.9.4.1     2,3,4                 0..255
  #.2         1                     1..6
  #.2         6                     1..3
  #.2         7                     STRING
  #.3         1                     Counter32)";

/// With @ for 1202's node, # for 1201's and % for the emulator's own.
std::string spelled_out(const std::string& text) {
  return replace_all(replace_all(replace_all(text, "@", kAscRoot), "#", kGlobal), "%", kOwn);
}

/// By the start of the names of an object's instances.
std::map<std::string, std::string> syntaxes() {
  std::map<std::string, std::string> syntaxes;
  for (const std::string& line : split(spelled_out(std::string(kMib)), "\n")) {
    const std::vector<std::string> words = split(line, " ");
    for (const std::string& number : split(words[1], ","))
      syntaxes["." + words[0] + "." + number + "."] = words[2];
  }
  return syntaxes;
}

bool has_syntax(const std::string& printed, const std::string& syntax) {
  const size_t dots = syntax.find("..");
  if (syntax == "STRING") return printed == "\"\"" || printed.starts_with("Hex-STRING: ");
  if (dots == std::string::npos) return printed.starts_with(syntax + ": ");
  if (!printed.starts_with("INTEGER: ")) return false;
  const long value = std::stol(printed.substr(9));
  return value >= std::stol(syntax) && value <= std::stol(syntax.substr(dots + 2));
}

class CabinetAgent : public Shell {
 protected:
  void start(const std::vector<std::string>& flags = {}) {
    std::vector<std::string> command = {
        find_program("greenveild"), "cabinet", "--listen", line.text(), "--wiring", wiring.text()};
    command.insert(command.end(), flags.begin(), flags.end());
    process.emplace(command, path("cabinet.log"));
    ASSERT_TRUE(eventually([&] { return read("cabinet.log").find("started") != std::string::npos; }))
        << read("cabinet.log");
  }

  /// One of Debian's tools.
  Output tool(const std::string& command, const Address& agent, const std::string& arguments) {
    const std::string options = command.find(" -c ") == std::string::npos ? " -c public -t 20" : "";
    return shell(fmt::format("MIBS= SNMP_PERSISTENT_DIR=$PWD/snmp {}{} -r 0 {} {}", command, options,
                             agent.text(), spelled_out(arguments)));
  }

  std::string get(const std::string& names) { return get(names, line); }
  std::string get(const std::string& names, const Address& agent) {
    return replace_all(std::string(trim(tool("snmpget -v2c -Oqvn", agent, names).out)), "\n", " ");
  }

  /// The name of the error, or nothing.
  std::string set(const std::string& writes, const std::string& options = "-v1") {
    const Output output = tool("snmpset " + options, line, writes);
    const size_t reason = output.err.find("Reason: ");
    if (reason == std::string::npos) return output.status == 0 ? "" : output.err;
    return split(output.err.substr(reason + 8), " ()\n").front();
  }

  static std::string pattern_2(long cycle_s) {
    std::string writes = fmt::format("@.4.7.1.2.2 i {} @.4.7.1.3.2 i 7 @.4.9.1.5.2.2 i 1", cycle_s);
    for (int phase = 1; phase <= 8; ++phase) writes += fmt::format(" @.4.9.1.3.2.{} i 20", phase);
    return writes;
  }

  void verify() {
    ASSERT_EQ(set("#.2.1.0 i 3"), "");
    ASSERT_TRUE(eventually([&] { return get("#.2.1.0") == "6"; }));
  }

  Address line = free_address();
  Address wiring = [this] {
    Address other = line;
    while (other.port == line.port) other = free_address();
    return other;
  }();
  std::optional<Process> process;
};

TEST_F(CabinetAgent, DebiansWalksEndCleanlyWithEveryTypeAndRangeAsInTheMib) {
  Site site = tee_site();
  site.phases[0].coordinated = true;
  site.phases[2].max_green_s = 600;
  site.loops = {{.number = 64, .lanes = {1}, .phase = 1}};
  start({"--junction", write_junction_files({site}, path("")).string()});
  EXPECT_EQ(set("%.20.8 i 128 %.22.8 i 255 %.21.1 i 255 @.3.19.0 i 16777216 @.1.5.1.4.1 i 255"), "");
  const std::map<std::string, std::string> mib = syntaxes();
  for (const char* walker : {"snmpwalk -v1", "snmpwalk -v2c", "snmpbulkwalk -v2c"}) {
    const Output walk = tool(walker + std::string(" -Onx"), line, "1.3.6.1.4.1.1206");
    EXPECT_EQ(walk.status, 0);
    EXPECT_THAT(walk.err, Not(HasSubstr("Error")));
    std::set<std::string> seen;
    for (const std::string& row : split(walk.out, "\n")) {
      const auto object =
          std::ranges::find_if(mib, [&](const auto& entry) { return row.starts_with(entry.first); });
      ASSERT_NE(object, mib.end()) << row;
      EXPECT_TRUE(has_syntax(row.substr(row.find(" = ") + 3), object->second)) << row;
      seen.insert(object->first);
    }
    EXPECT_EQ(seen.size(), mib.size()) << walker;
    EXPECT_EQ(tool(walker, line, "1.3").status, 0) << "past the last object";
  }
  EXPECT_EQ(get("@.4.10.0 @.5.3.1.2.1 @.4.7.1.2.1 @.4.9.1.3.1.2 @.4.7.1.2.2 @.9.2.1.3.1"),
            "1 1 76 36 0 \"01 08 \"");
}

TEST_F(CabinetAgent, ATransactionIsHiddenUntilItIsVerifiedAndCommitted) {
  start();
  for (const char* out_of_order : {"1", "3", "6"})
    EXPECT_EQ(set("#.2.1.0 i " + std::string(out_of_order)), "badValue");
  EXPECT_EQ(set("#.2.1.0 i 2"), "");
  EXPECT_EQ(set("#.2.1.0 i 2", "-v2c"), "badValue");
  EXPECT_EQ(set(pattern_2(90)), "");
  EXPECT_EQ(set("#.2.1.0 i 1"), "");
  EXPECT_EQ(get("#.2.1.0 @.4.7.1.2.2"), "1 0") << "discarded";

  EXPECT_EQ(set("#.2.1.0 i 2"), "");
  EXPECT_EQ(set(pattern_2(80)), "");
  verify();
  EXPECT_EQ(get("#.2.6.0 @.4.7.1.2.2"), "3 0");
  EXPECT_EQ(set("@.4.7.1.2.2 i 90"), "genError");
  EXPECT_EQ(set("#.2.1.0 i 1"), "");
  EXPECT_EQ(set("@.4.14.0 i 2"), "");
  EXPECT_EQ(get("@.4.7.1.2.2 @.4.10.0 @.3.5.0"), "80 2 2");
  EXPECT_EQ(set("@.4.14.0 i 0"), "");
  EXPECT_EQ(get("@.4.10.0 @.4.11.0 @.3.5.0"), "254 3 3");
}

TEST_F(CabinetAgent, ATransactionThatFailsItsCheckChangesNothingAndOnlyItsOwnerCanEndIt) {
  start({"--other-community", "other"});
  const std::string other = "-v1 -c other -t 20";
  EXPECT_EQ(set("@.7.3.1.3.2.1 x 02010304"), "genError") << "a sequence needs a transaction";
  EXPECT_EQ(set("#.2.1.0 i 2"), "");
  EXPECT_EQ(set("@.4.7.1.2.3 i 90", other), "genError");
  EXPECT_EQ(set("#.2.1.0 i 1", other), "genError");
  EXPECT_EQ(set("@.1.5.1.6.1 i 1", other), "");
  EXPECT_EQ(set("@.7.3.1.3.2.1 x 01030204"), "");
  verify();
  EXPECT_THAT(get("#.2.6.0 #.2.7.0"), testing::StartsWith("2 \"sequence 2: "));
  EXPECT_EQ(set("#.2.1.0 i 2"), "");
  EXPECT_EQ(set("@.7.3.1.3.2.1 x 02010304 " + pattern_2(79)), "");
  verify();
  EXPECT_EQ(get("#.2.6.0 #.2.7.0"), "2 \"pattern 2: the splits take 80 s, over the cycle of 79 s\"");
  EXPECT_EQ(set("#.2.1.0 i 1"), "");
  EXPECT_EQ(get("@.4.7.1.2.2 @.7.3.1.3.2.1"), "0 \"01 02 03 04 \"");

  EXPECT_EQ(set(pattern_2(79) + " @.4.14.0 i 2"), "") << "nothing checks it outside a transaction";
  EXPECT_EQ(get("@.4.10.0 @.4.11.0"), "254 9");
}

TEST_F(CabinetAgent, SwitchesAndWiresShowInTheStatusAndOnlyActuationsStartTheBackupTimer) {
  start({"--backup-time", "600"});
  EXPECT_EQ(set("%.20.1 i 2 %.21.1 i 4 %.22.1 i 8 %.1.0 i 1 %.4.0 i 1"), "");
  EXPECT_EQ(get("@.2.4.1.2.1 @.2.9.1.2.1 @.2.4.1.3.1 @.6.4.0 @.3.7.0 @.3.9.0 @.3.5.0"), "2 4 8 1 16 161 6");
  EXPECT_EQ(set("@.2.12.1.2.1 i 1 @.2.13.1.2.1 i 1"), "");
  EXPECT_EQ(get("@.2.4.1.2.1 @.2.9.1.2.1 @.3.5.0"), "3 5 2");
  for (const auto& [number, source] : std::map<std::string, std::string>{{"5", "10"}, {"6", "9"}}) {
    EXPECT_EQ(set("%." + number + ".0 i 1"), "");
    EXPECT_EQ(get("@.3.5.0"), source);
    EXPECT_EQ(set("%." + number + ".0 i 0"), "");
  }
  EXPECT_EQ(set("@.2.2.1.2.1 i 12"), "");
  EXPECT_EQ(get("@.2.2.1.2.1 @.2.5.3.0 @.3.19.0 @.3.21.1.2.1"), "4 7 0 .0.0");
  EXPECT_THAT(get("@.2.5.4.1.1.1"), HasSubstr("No Such Instance"));
  EXPECT_EQ(set("@.3.21.1.2.1 o @.1.5.1.4.1"), "");
  EXPECT_EQ(get("@.3.21.1.2.1"), spelled_out(".@.1.5.1.4.1"));
}

TEST_F(CabinetAgent, AnOldMakeSpeaksOnlyV1InSmallPacketsButItsWiringDoesNot) {
  start({"--v1-only", "--largest-packet", "200", "--old-mib", "--refuse-writes"});
  EXPECT_THAT(tool("snmpget -v2c -c public -t 0.2", line, "@.1.1.0").err, HasSubstr("Timeout"));
  std::string eight;
  for (int phase = 1; phase <= 8; ++phase) eight += fmt::format(" @.1.2.1.4.{}", phase);
  EXPECT_THAT(tool("snmpget -v1 -d", line, eight).err, HasSubstr("Received 200 byte"));
  EXPECT_THAT(tool("snmpget -v1", line, eight + " @.1.1.0").err, HasSubstr("tooBig"));
  for (const char* name : {"@.6.4.0", "@.3.19.0", "@.2.9.1.2.1", "@.2.12.1.2.1", "@.2.13.1.2.1"}) {
    EXPECT_THAT(tool("snmpget -v1", line, name).err, HasSubstr("noSuchName"));
    EXPECT_EQ(get(name, wiring), "0");
  }
  EXPECT_EQ(set("@.1.5.1.4.1 i 34"), "noSuchName");
  EXPECT_EQ(set("%.7.0 i 0"), "");
  EXPECT_EQ(set(pattern_2(80)), "tooBig");
  EXPECT_EQ(set("@.1.5.1.6.1 i 34"), "");
  EXPECT_EQ(get("@.1.5.1.4.1 @.4.7.1.2.2 @.1.5.1.6.1", wiring), "0 0 34");
}

TEST_F(CabinetAgent, AnEconolitesPhaseTableShowsPlanOneWhileAnotherRuns) {
  start({"--econolite-plan", "3"});
  const std::string econolite = " 1.3.6.1.4.1.1206.3.5.2.1";
  EXPECT_EQ(get(econolite + ".22.0" + econolite + ".2.1.9.3.2" + econolite + ".2.1.9.1.2 @.1.2.1.4.2"),
            "3 10 11 11");
  expect_refusal("greenveild cabinet --econolite-plan 5", "econolite-plan");
  expect_refusal("greenveild cabinet --loss 20", "loss");
}

/// The role in this process, on simulated time, with a manager that asks for the control source.
class CabinetLine : public testing::Test {
 protected:
  void start(const LineFaults& faults) {
    role.reset();
    role = make_cabinet_role({.site = reference_cabinet_site(), .listen = line, .faults = faults}, metrics);
    const sockaddr_in agent{AF_INET, htons(static_cast<uint16_t>(line.port)), {htonl(INADDR_LOOPBACK)}, {}};
    ASSERT_EQ(connect(manager.number(), reinterpret_cast<const sockaddr*>(&agent), sizeof agent), 0);
    role->step(kStartS);
  }

  void ask(int times = 1) {
    constexpr std::array<uint8_t, 45> kGet = {
        0x30, 43,   2,  1,    0,  4, 6,  'p', 'u', 'b', 'l', 'i', 'c',  0xA0, 30, 2, 1, 1, 2, 1, 0, 2, 1,
        0,    0x30, 19, 0x30, 17, 6, 13, 43,  6,   1,   4,   1,   0x89, 0x36, 4,  2, 1, 3, 5, 0, 5, 0};
    for (; times > 0; --times)
      ASSERT_EQ(send(manager.number(), kGet.data(), kGet.size(), 0), std::ssize(kGet));
    pollfd watched{role->descriptor(), POLLIN, 0};
    ASSERT_EQ(poll(&watched, 1, 20'000), 1);
  }

  /// The value is an answer's last byte.
  std::vector<int> answers_at(double time_s) {
    role->step(kStartS + time_s);
    std::vector<int> values;
    std::array<uint8_t, 100> packet{};
    for (ssize_t size = 0; (size = recv(manager.number(), packet.data(), packet.size(), MSG_DONTWAIT)) > 0;)
      values.push_back(packet[size - 1]);
    return values;
  }

  static constexpr double kStartS = 1'800'000'000;
  Address line = free_address();
  Descriptor manager{socket(AF_INET, SOCK_DGRAM, 0)};
  Metrics metrics;
  std::unique_ptr<Role> role;
};

TEST_F(CabinetLine, OneStepAnswersEveryRequestThatWaitsAndADelayRunsOnTheRolesTime) {
  start({});
  ask(20);
  EXPECT_EQ(answers_at(0), std::vector(20, 6));
  start({.answer_delay_s = 0.2});
  ask(3);
  EXPECT_THAT(answers_at(0.1), testing::IsEmpty());
  EXPECT_THAT(answers_at(0.2), testing::IsEmpty());
  EXPECT_EQ(answers_at(0.3), std::vector(3, 6));
}

TEST_F(CabinetLine, LosesRequestsAndAnswersAlikeAndTheSameOnesInEveryRun) {
  std::array<std::vector<size_t>, 2> runs;
  for (std::vector<size_t>& answered : runs) {
    start({.loss = 0.2});
    for (int request = 0; request < 2000; ++request) {
      ask();
      answered.push_back(answers_at(0).size());
    }
  }
  EXPECT_EQ(runs[0], runs[1]);
  EXPECT_NEAR(metrics.value(R"(snmp_requests_total{outcome="answered"})"), 0.8 * 2000, 60);
  EXPECT_NEAR(static_cast<double>(std::ranges::count(runs[0], 1)), 0.8 * 0.8 * 2000, 60);
}

TEST_F(CabinetLine, ASecondManagerKeepsTheBackupTimerAlive) {
  start({.second_manager = true});
  for (int tick = 0; tick < 600; ++tick) role->step(kStartS + tick / 10.0);
  ask();
  EXPECT_EQ(answers_at(60), std::vector{2});
}

}  // namespace
}  // namespace greenveil::test

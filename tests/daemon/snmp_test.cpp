#include "greenveil/base/text.hpp"
#include "support/field.hpp"
#include "support/shell.hpp"

namespace greenveil::test {
namespace {

const std::string kRoot = "1.3.6.1.4.1.1206.4.2.1";
const std::string kExample = PROJECT_DIR "/examples/junction.toml";

class Snmp : public Shell {
 protected:
  /// One of Debian's tools, given OIDs under the root as @.SUFFIX.
  Output tool(const std::string& command, const std::string& arguments) {
    return shell(fmt::format("MIBS= SNMP_PERSISTENT_DIR=$PWD/snmp {} -t 2 -r 1 -Oqv {} {}", command,
                             address.text(), replace_all(arguments, "@", kRoot)));
  }

  std::string get(const std::string& name) {
    return std::string(trim(tool("snmpget -v2c -c word", name).out));
  }

  void start(const std::vector<std::string>& command) {
    agent.reset();
    agent.emplace(command, path("agent.log"));
    ASSERT_TRUE(eventually([&] { return get("@.1.1.0") == "8"; })) << read("agent.log");
  }

  void start_cabinet() {
    start({find_program("greenveild"), "cabinet", "--listen", address.text(), "--community", "word"});
  }

  /// Net-SNMP's own agent, programmed by hand as the reference junction.
  void start_snmpd(const std::string& from = "", const std::string& to = "") {
    std::string setup =
        "rwcommunity word 127.0.0.1\ncreateUser centre SHA-256 first-secret AES second-secret\nrwuser centre "
        "priv\n"
        "override @.1.1.0 integer 8\noverride @.3.3.0 integer 30\noverride @.3.5.0 integer 6\noverride "
        "@.3.6.0 integer 2\n"
        "override @.3.9.0 integer 0\noverride @.1.4.1.4.1 integer 34\noverride @.1.4.1.10.1 integer 34\n";
    for (const int column : {3, 9, 11}) setup += fmt::format("override @.1.4.1.{}.1 integer 0\n", column);
    const std::vector<const char*> concurrency = {"0x0506", "0x0708", "0x0102", "0x0304"};
    for (int phase = 1; phase <= 8; ++phase) {
      for (const auto& [column, value] :
           std::map<int, int>{{2, 0}, {3, 0}, {4, 10}, {8, 30}, {9, 0}, {21, 1}, {22, (phase + 3) / 4}})
        setup += fmt::format("override @.1.2.1.{}.{} integer {}\n", column, phase, value);
      setup += fmt::format("override @.1.2.1.23.{} octet_str {}\n", phase, concurrency[(phase - 1) / 2]);
    }
    write("snmpd.conf", replace_all(from.empty() ? setup : replace_all(setup, from, to), "@", "." + kRoot));
    start({find_program("env"), "MIBS=", "SNMP_PERSISTENT_DIR=" + path("state").string(),
           find_program("snmpd"), "-f", "-Lo", "-C", "-I", "-smux", "-c", path("snmpd.conf"),
           "udp:" + address.text()});
  }

  [[nodiscard]] std::string control(const std::string& flags) const {
    return fmt::format("timeout 60 greenveild control --junction {} --cabinet {} --snmp-timeout 2 {}",
                       kExample, address.text(), flags);
  }

  Address address = free_address();
  std::optional<Process> agent;
};

TEST_F(Snmp, DebiansToolsReadWriteAndWalkTheCabinet) {
  start_cabinet();
  EXPECT_EQ(tool("snmpset -v1 -c word", "@.3.3.0 i 600 @.1.5.1.4.1 i 255").status, 0);
  EXPECT_EQ(get("@.1.2.1.4.2 @.1.2.1.8.2 @.1.2.1.22.6 @.3.3.0 @.3.5.0 @.1.5.1.4.1"),
            "10\n30\n2\n600\n2\n255");
  EXPECT_TRUE(eventually([&] { return get("@.1.4.1.4.1") != "0"; }));
  const Output walk = tool("snmpwalk -v1 -c word", "@.1");
  EXPECT_EQ(split(walk.out, "\n").size(), 2 + 8 * 12 + 11 + 7);
  EXPECT_EQ(tool("snmpbulkwalk -v2c -c word", "@.1").out, walk.out);
  EXPECT_EQ(agent->stop(), 0);
  EXPECT_THAT(read("agent.log"), testing::Not(HasSubstr("word")));
}

TEST_F(Snmp, TheCabinetRefusesBadRequestsWhole) {
  start_cabinet();
  EXPECT_THAT(tool("snmpset -v2c -c word", "@.1.5.1.4.1 i 34 @.1.5.1.2.1 i 256").err,
              HasSubstr("wrongValue"));
  EXPECT_THAT(tool("snmpset -v2c -c word", "@.1.5.1.4.1 s 34").err, HasSubstr("wrongType"));
  EXPECT_THAT(tool("snmpset -v2c -c word", "@.1.2.1.8.2 i 1").err, HasSubstr("notWritable"));
  EXPECT_THAT(tool("snmpget -v1 -c word", "@.1.2.1.4.9").err, HasSubstr("noSuchName"));
  EXPECT_THAT(tool("snmpset -v2c -c public", "@.1.5.1.4.1 i 34").err, HasSubstr("Timeout"));
  EXPECT_EQ(get("@.1.5.1.4.1 @.3.5.0"), "0\n6");
  expect_refusal("greenveild cabinet --listen " + address.text(), "cannot listen", 1);
}

TEST_F(Snmp, ControlReadsAnAgentThatIsNotOursInEveryVersion) {
  start_snmpd();
  write_privately(path("v3.toml"),
                  "version = 3\nuser = 'centre'\nauth_protocol = 'SHA-256'\nauth_password = 'first-secret'\n"
                  "privacy_password = 'second-secret'\n");
  for (const char* flags : {"--community word --snmp-version 1", "--community word", "--snmp v3.toml"})
    EXPECT_EQ(Json::parse(succeed(control(flags) + " --check"))["greens"], Json({2, 6})) << flags;
  write_privately(path("v3.toml"), replace_all(read("v3.toml"), "first", "wrong"));
  expect_refusal(control("--snmp v3.toml --check"), "Authentication failure", 1);

  Process shadow({find_program("greenveild"), "control", "--junction", kExample, "--cabinet", address.text(),
                  "--community", "word"},
                 path("shadow.log"));
  EXPECT_TRUE(eventually([&] { return read("shadow.log").find(R"("hold":[2,6])") != std::string::npos; }));
  EXPECT_EQ(shadow.stop(), 0);
}

TEST_F(Snmp, ControlRefusesACabinetThatDiffersOrHasNoBackupTimer) {
  start_snmpd("8.3 integer 30", "8.3 integer 45");
  expect_refusal(control("--community word"), "phase 3: yellow_s is 4.5 in the cabinet and 3 in the file");
  start_snmpd("0x0708", "0x0607");
  expect_refusal(control("--community word"),
                 "phase 3 runs with [6, 7] in the cabinet and [7, 8] in the file");
  start_snmpd("3.3.0 integer 30", "3.3.0 integer 0");
  succeed("greenveild enrol --keys authority --init --issue control --out keys --junction " + kExample);
  expect_refusal(control("--community word --take-control --keys keys --broker " + free_address().text()),
                 "backup time is 0");
  start_snmpd("3.3.0 integer", "3.4.0 integer");
  expect_refusal(control("--community word --check"), "no integer at " + kRoot + ".3.3.0", 1);
}

TEST_F(Snmp, ControlGetsGoingOverALineSoSlowThatItsCheckOutlastsASilence) {
  start_cabinet();
  EXPECT_EQ(tool("snmpset -v2c -c word", "@.3.3.0 i 100 @.1.5.1.4.1 i 17").status, 0);
  LossyRelay relay(address.port);
  relay.answer_delay_ms = 300;
  const Process shadow({find_program("greenveild"), "control", "--junction", kExample, "--cabinet",
                        relay.address.text(), "--community", "word", "--snmp-timeout", "2"},
                       path("shadow.log"));
  // A planner that kept starting afresh would never end a green.
  EXPECT_TRUE(
      eventually([&] { return read("shadow.log").find(R"("force_off":[1,5])") != std::string::npos; }));
}

using Keys = Shell;

TEST_F(Keys, ArePrivateNeverOverwrittenAndNeverQuoted) {
  succeed("umask 0 && greenveild enrol --keys authority --init --issue vehicle --name 'bus 1' --out bus");
  EXPECT_EQ(succeed("find authority bus '(' -name '*.key' -o -name '*.db' -o -type d ')' -perm /077"), "");
  expect_refusal("greenveild enrol --keys authority --init", "already holds keys");
  expect_refusal("greenveild enrol --keys authority --issue datacentre --out authority",
                 "authority's own folder");
  expect_refusal("greenveild enrol --keys authority --issue vehicle --name 'bus 1' --out bus",
                 "already enrolled");
  succeed("greenveild enrol --keys authority --revoke 'bus 1' --issue vehicle --name 'bus 1' --out bus");
  expect_refusal("chmod 644 bus/signing.key && greenveild vehicle --keys bus", "chmod 600");
  write_privately(path("snmp.toml"), "community = tr0ub4dor\n");
  const Output output = shell("greenveild cabinet --snmp snmp.toml");
  EXPECT_THAT(output.err, testing::AllOf(HasSubstr("snmp.toml: line 1"), testing::Not(HasSubstr("tr0"))));
  EXPECT_THAT(succeed("ldd " BUILD_DIR "/greenveild"), testing::Not(HasSubstr("sumo")));
}

}  // namespace
}  // namespace greenveil::test

#include "greenveil/field/enrol/authority.hpp"

#include "greenveil/base/text.hpp"
#include "greenveil/field/enrol/key_folder.hpp"
#include "greenveil/field/named_servers.hpp"
#include "greenveil/field/service/service.hpp"
#include "greenveil/field/vehicle/public_vehicle_role.hpp"
#include "support/errors.hpp"
#include "support/released.hpp"

namespace greenveil::test {
namespace {

namespace fs = std::filesystem;
using testing::ElementsAre;

class Keys : public testing::Test {
 protected:
  Keys() { Authority::create(path("authority")); }

  [[nodiscard]] fs::path path(const std::string& name) const { return scratch.path() / name; }
  [[nodiscard]] Authority authority() const { return Authority(path("authority")); }

  PublicKey issue(Party party, const std::string& folder) {
    authority().issue({party, path(folder), folder});
    return key_in(folder);
  }

  PublicKey issue_bus(const std::string& folder, const std::string& id = "12") {
    authority().issue({.party = Party::kPublicVehicle, .out = path(folder), .public_vehicle = {"metro", id}});
    return key_in(folder);
  }

  [[nodiscard]] PublicKey key_in(const std::string& folder) const {
    return SigningKey(read_seed(path(folder) / kSigningSeed)).public_key();
  }

  [[nodiscard]] bool holds(const std::string& folder, const fs::path& secret) const {
    const std::string text = read_text(secret);
    return std::ranges::any_of(fs::directory_iterator(path(folder)), [&](const fs::path& file) {
      return read_bytes(file, kMebibyte).find(text) != std::string::npos;
    });
  }

  ScratchDirectory scratch;
};

TEST_F(Keys, TheAuthorityKeepsNoServersSecretAndRenewalKeepsTheSigningKey) {
  const PublicKey centre = issue(Party::kDatacentre, "centre");
  const PublicKey helper = issue(Party::kHelper, "helper");
  for (const char* folder : {"centre", "helper"})
    EXPECT_FALSE(holds("authority", path(folder) / kSigningSeed));
  EXPECT_EQ(issue(Party::kDatacentre, "centre"), centre);
  const PublicKey second = issue(Party::kDatacentre, "second");
  (void)issue(Party::kVehicle, "bus");
  EXPECT_THAT(read_servers(path("bus")).centres, ElementsAre(centre, second));
  EXPECT_THAT(read_servers(path("bus")).helpers, ElementsAre(helper));
  EXPECT_EQ(read_anchors(path("bus")).centre, centre);
  EXPECT_THAT(error_of([&] { return issue(Party::kHelper, "centre"); }), HasSubstr("cannot be both"));
  EXPECT_THAT(error_of([&] { return NamedServers(path("centre")).own_key(&Servers::helpers, "a helper's"); }),
              HasSubstr("not a helper's keys"));
}

TEST_F(Keys, AnIssueThatFailsNamesNoServer) {
  fs::create_directories(path("helper") / kCertificate);
  EXPECT_THROW(issue(Party::kHelper, "helper"), std::system_error);
  EXPECT_THAT(authority().servers().helpers, testing::IsEmpty());
}

TEST_F(Keys, APartyCanHaveItsKeysSignedWithoutShowingThem) {
  request_keys(path("helper"), Party::kHelper);
  const KeyRequest request = read_key_request(path("helper") / kKeyRequest);
  authority().issue({.party = Party::kHelper, .out = path("reply"), .request = request});
  for (const char* secret : {kSigningSeed, kCertificateKey}) EXPECT_FALSE(fs::exists(path("reply") / secret));
  fs::copy(path("reply"), path("helper"));
  EXPECT_EQ(NamedServers(path("helper")).own_key(&Servers::helpers, "").public_key(), request.signing_key);
  request_keys(path("helper"), Party::kHelper);
  EXPECT_EQ(read_key_request(path("helper") / kKeyRequest).tls_key, request.tls_key);

  const auto refusal = [&](Party party, const KeyRequest& asked) {
    return error_of([&] { authority().issue({.party = party, .out = path("reply"), .request = asked}); });
  };
  EXPECT_THAT(refusal(Party::kDatacentre, request), HasSubstr("is for a helper"));
  EXPECT_THAT(refusal(Party::kControl, {Party::kControl, "nonsense"}), HasSubstr("not a public key"));
  EXPECT_THAT(
      refusal(Party::kControl, {Party::kControl, public_half(read_text(path("authority") / kFleetKey))}),
      HasSubstr("all vehicles share"));
}

TEST_F(Keys, RevokingAServerTakesEveryCertificateOfItsKeyAndTheKeyItself) {
  (void)issue(Party::kHelper, "stolen");
  (void)issue(Party::kHelper, "stolen");
  const PublicKey sound = issue(Party::kHelper, "sound");
  const uint64_t edition = authority().servers().edition;
  EXPECT_EQ(authority().revoke_certificates(path("stolen")), 2);
  EXPECT_THAT(authority().servers().helpers, ElementsAre(sound));
  EXPECT_GT(authority().servers().edition, edition);
  EXPECT_THAT(error_of([&] { return issue(Party::kHelper, "stolen"); }), HasSubstr("revoked"));
  EXPECT_EQ(authority().revoke_certificates("helper"), 1);

  (void)issue(Party::kVehicle, "bus");
  Authority::create(path("other"));
  for (const auto& [which, cause] :
       std::map<std::string, std::string>{{path("bus"), "all vehicles share"},
                                          {path("other"), "not a certificate that this"},
                                          {"j-9", "no file or"}})
    EXPECT_THAT(error_of([&, &name = which] { return authority().revoke_certificates(name); }),
                HasSubstr(cause));
}

TEST_F(Keys, NoKeyIsBothAPublicVehiclesAndAnyoneElses) {
  const PublicKey bus = issue_bus("bus");
  const PublicKey car = issue(Party::kVehicle, "car");
  (void)issue(Party::kHelper, "helper");
  EXPECT_FALSE(authority().registry().next_slot(bus)) << "so it is given no pseudonyms";
  EXPECT_FALSE(holds("bus", path("authority") / kFleetKey));
  EXPECT_THAT(error_of([&] { return issue_bus("car", "13"); }), HasSubstr("a private vehicle's"));
  EXPECT_EQ(key_in("car"), car);
  EXPECT_THAT(error_of([&] { return issue_bus("helper", "13"); }), HasSubstr("issued to helper"));
  for (const Party party : {Party::kVehicle, Party::kControl, Party::kDatacentre})
    EXPECT_THAT(error_of([&] { return issue(party, "bus"); }), HasSubstr("a public vehicle's"));
  EXPECT_THAT(error_of([&] {
                authority().issue(
                    {Party::kVehicle, path("reply"), "van", {}, {}, KeyRequest{Party::kVehicle, {}, bus}});
              }),
              HasSubstr("a public vehicle's"));
}

TEST_F(Keys, APublicVehicleIsRenewedExpiresAndIsRevoked) {
  const PublicKey bus = issue_bus("bus");
  EXPECT_EQ(issue_bus("bus"), bus);
  EXPECT_THAT(error_of([&] { return issue_bus("twin"); }), HasSubstr("has another key folder"));
  EXPECT_THAT(error_of([&] { return issue_bus("odd", "a/#"); }), HasSubstr("letters, digits"));
  const auto fault_after = [&](double days) {
    return error_of([&] { return priority_unit_for(path("bus"), unix_time_s() + 86'400 * days); });
  };
  EXPECT_EQ(fault_after(364), "no error");
  EXPECT_THAT(fault_after(366), HasSubstr("has expired"));
  const fs::path file = path("bus") / kPublicCredential;
  write_atomically(file, replace_all(read_text(file), R"("bus")", R"("fire")"));
  EXPECT_THAT(fault_after(0), HasSubstr("has been changed"));

  (void)issue(Party::kHelper, "helper");
  EXPECT_EQ(authority().revoke_certificates("helper"), 1);
  EXPECT_EQ(authority().revoke_certificates("p-metro:12"), 2);
  EXPECT_THAT(authority().registry().revoked_public_vehicles(10), ElementsAre(bus));
  EXPECT_THAT(error_of([&] { return issue_bus("bus"); }), HasSubstr("revoked"));
  EXPECT_NE(issue_bus("twin"), bus);
}

class ReleasedKeys : public Keys {
 protected:
  ReleasedKeys() : centre(issue(Party::kDatacentre, "centre")) {
    put_authority_in_released_layout(path("authority"), path("centre"));
    put_anchors_in_released_layout(path("centre"));
  }

  PublicKey centre;
};

TEST_F(ReleasedKeys, OpenWholeAndTheCentresKeyIsHandedOverOnce) {
  EXPECT_EQ(NamedServers(path("centre")).own_key(&Servers::centres, "").public_key(), centre);
  EXPECT_THAT(error_of([&] { return issue(Party::kVehicle, "bus-12"); }), HasSubstr("already enrolled"));
  const PublicKey renewed = issue(Party::kVehicle, "stolen");
  EXPECT_EQ(authority().registry().next_slot(renewed), 0);
  (void)issue(Party::kHelper, "helper");
  EXPECT_THAT(read_servers(path("helper")).centres, ElementsAre(centre));
  EXPECT_TRUE(authority().holds_the_centres_key());
  EXPECT_EQ(issue(Party::kDatacentre, "moved"), centre);
  EXPECT_FALSE(holds("authority", path("centre") / kSigningSeed));
}

TEST_F(ReleasedKeys, IssueAndVerifyAPublicVehiclesCredential) {
  (void)issue_bus("bus");
  EXPECT_TRUE(read_public_credential(path("bus")).is_from(read_anchors(path("centre")).authority));
}

TEST_F(ReleasedKeys, CanBeRevokedThoughTheyWereNeverRecorded) {
  EXPECT_EQ(authority().revoke_certificates(path("centre")), 1);
  EXPECT_THAT(authority().servers().centres, testing::IsEmpty());
  EXPECT_NE(issue(Party::kDatacentre, "new"), centre);
}

}  // namespace
}  // namespace greenveil::test

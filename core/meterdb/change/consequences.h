#pragma once

#include <optional>
#include <string>
#include <vector>

namespace bridge::meterdb {

/// What a change destroys that cannot be had again. Without consent, the committer refuses it.
struct Loss {
    enum class Kind { WorkingKey, History, Setup, Reading, Place };
    Kind kind = Kind::Setup;
    /// It goes on from "this would".
    std::string text;
};

/// What the user must agree to before a change, or should know after it.
class Consequences {
public:
    void note(std::string text) { m_notes.push_back(std::move(text)); }
    bool hasNotes() const { return !m_notes.empty(); }
    void lose(Loss::Kind kind, std::string text);
    void consent(bool consents) { m_hasConsent = consents; }
    void consentToKeyLoss(bool consents) { m_mayLoseKey = consents; }

    /// Nothing, with consent.
    std::optional<Loss> lossToConfirm() const;
    /// What a change by the wire is refused for. A master has no second word, and a CMeX50 does as it is told; but that
    /// has no names, which could go to a neighbour's device.
    std::optional<Loss> lossThatNoMasterMayCause() const;
    std::vector<std::string> warnings() const;

private:
    bool m_hasConsent = false;
    bool m_mayLoseKey = false;
    std::vector<Loss> m_losses;
    std::vector<std::string> m_notes;
};

} // namespace bridge::meterdb

#pragma once

#include "app/operations/listing.h"
#include "app/operations/reach.h"
#include "app/operations/requests.h"
#include "meterdb/store/backup.h"

namespace bridge::app {

/// What operations work on. It outlives them and their replies.
struct OperationTarget {
    StoredReceiver& stored;
    /// It and all below are null while the appliance is not running.
    Appliance* appliance = nullptr;
    std::function<Outlets()> outlets = {};
    std::function<void(const std::vector<lcd::KeyPress>&, std::function<void(const lcd::Screen&)>)> pressKeys = {};
    std::function<void(const SendReport&, std::function<void(Result<SentReport>)>)> sendReport = {};
    std::function<std::vector<OutletStatus>()> scheduleStates = {};
    std::function<std::vector<ConnectionView>(const std::optional<Connection>&)> connections = {};
};

/// By a user's words for it.
Result<meterdb::MeterHandle> listedMeter(const std::string& text, const meterdb::MeterList& meters);

/// One caller's way to the appliance, the same for every outlet. A reply may come at once, or in a later turn of the
/// event loop, even after this has gone; the next request must wait for it.
class Operations {
public:
    template <typename Request>
    using ReplyTo = std::function<void(Result<typename Request::Reply>)>;

    Operations(OperationTarget target, CallerRole role) : m_target(std::move(target)), m_role(role) {}

    template <typename Request>
    void run(const Request& request, const std::type_identity_t<ReplyTo<Request>>& reply)
    {
        bool isAllowed = m_role >= CallerRole::Admin;
        if constexpr (requires { request.onlyLooks(); })
            isAllowed = isAllowed || request.onlyLooks();
        isAllowed ? perform(request, reply) : reply(failure("only an admin may change things or see keys"));
    }

private:
    /// What one request leaves for the caller's next.
    struct Transfers {
        std::optional<Listing> listing;
        std::optional<Importer> importer;
        std::function<void(const ReplyTo<TakePiece>&)> takePiece;
        std::vector<Bytes> restore;
        std::size_t restoreSize = 0;
    };

    void perform(const GetStatus& request, const ReplyTo<GetStatus>& reply);
    void perform(const ClearCounters& request, const ReplyTo<ClearCounters>& reply);
    void perform(const DismissDamage& request, const ReplyTo<DismissDamage>& reply);
    void perform(const Reboot& request, const ReplyTo<Reboot>& reply);
    void perform(const FactoryReset& request, const ReplyTo<FactoryReset>& reply);
    void perform(const ConfirmClock& request, const ReplyTo<ConfirmClock>& reply);
    void perform(const PressKeys& request, const ReplyTo<PressKeys>& reply);
    void perform(const ListSettings& request, const ReplyTo<ListSettings>& reply);
    void perform(const ChangeSettings& request, const ReplyTo<ChangeSettings>& reply);
    void perform(const StartInstallation& request, const ReplyTo<StartInstallation>& reply);
    void perform(const StopInstallation& request, const ReplyTo<StopInstallation>& reply);
    void perform(const ListMeters& request, const ReplyTo<ListMeters>& reply);
    void perform(const ShowMeter& request, const ReplyTo<ShowMeter>& reply);
    void perform(const PutMeter& request, const ReplyTo<PutMeter>& reply);
    void perform(const ReplaceMeter& request, const ReplyTo<ReplaceMeter>& reply);
    void perform(const UndoExchange& request, const ReplyTo<UndoExchange>& reply);
    void perform(const DeleteMeters& request, const ReplyTo<DeleteMeters>& reply);
    void perform(const LockMeters& request, const ReplyTo<LockMeters>& reply);
    void perform(const GetKeysFor& request, const ReplyTo<GetKeysFor>& reply);
    void perform(const TryKey& request, const ReplyTo<TryKey>& reply);
    void perform(const GetLayers& request, const ReplyTo<GetLayers>& reply);

    void perform(const GetHistory& request, const ReplyTo<GetHistory>& reply);
    void perform(const FindPatterns& request, const ReplyTo<FindPatterns>& reply);
    void perform(const MakeReport& request, const ReplyTo<MakeReport>& reply);
    void perform(const ListSchedules& request, const ReplyTo<ListSchedules>& reply);
    void perform(const PutSchedule& request, const ReplyTo<PutSchedule>& reply);
    void perform(const DeleteSchedule& request, const ReplyTo<DeleteSchedule>& reply);
    void perform(const SendReport& request, const ReplyTo<SendReport>& reply);
    void perform(const GetReception& request, const ReplyTo<GetReception>& reply);
    void perform(const ListStrangers& request, const ReplyTo<ListStrangers>& reply);

    void perform(const ListConnections& request, const ReplyTo<ListConnections>& reply);
    void perform(const PutConnection& request, const ReplyTo<PutConnection>& reply);
    void perform(const DeleteConnection& request, const ReplyTo<DeleteConnection>& reply);
    void perform(const ListDevices& request, const ReplyTo<ListDevices>& reply);

    void perform(const SetWebPassword& request, const ReplyTo<SetWebPassword>& reply);
    void perform(const AddToken& request, const ReplyTo<AddToken>& reply);
    void perform(const RevokeToken& request, const ReplyTo<RevokeToken>& reply);
    void perform(const ListTokens& request, const ReplyTo<ListTokens>& reply);

    void perform(const AddToImport& request, const ReplyTo<AddToImport>& reply);
    void perform(const RunImport& request, const ReplyTo<RunImport>& reply);
    void perform(const TakeImported& request, const ReplyTo<TakeImported>& reply);
    void perform(const MakeBackup& request, const ReplyTo<MakeBackup>& reply);
    void perform(const TakePiece& request, const ReplyTo<TakePiece>& reply);
    void perform(const AddToRestore& request, const ReplyTo<AddToRestore>& reply);
    void perform(const RunRestore& request, const ReplyTo<RunRestore>& reply);

    const meterdb::Receiver& receiver() const { return m_target.stored.receiver(); }
    Instant now() const { return m_target.stored.clock().now(); }
    tl::unexpected<std::string> notRunning() const;
    /// Null for one that is only expected.
    Result<const meterdb::Meter*> findMeter(const std::string& text) const;
    static void replyWithTotalsOn(const ListMeters& request, StoredReceiver& stored, MeterPage page,
                                  const ReplyTo<ListMeters>& reply);

    /// Replies, once the change is stored and applied, with what `result` makes of its warnings.
    template <typename Reply, typename MakeReply>
    static meterdb::CommitHandler thenReply(std::function<void(Result<Reply>)> reply, MakeReply result)
    {
        return [reply = std::move(reply), result = std::move(result)](const meterdb::Commit& commit) {
            commit.applied() ? reply(result(commit.warnings)) : reply(failure("{}; nothing was changed", commit.cause));
        };
    }
    static meterdb::CommitHandler thenReply(const std::function<void(Result<Done>)>& reply);
    void commit(meterdb::Edit edit, meterdb::CommitHandler done);

    OperationTarget m_target;
    CallerRole m_role;
    std::shared_ptr<Transfers> m_transfers = std::make_shared<Transfers>();
};

} // namespace bridge::app

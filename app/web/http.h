#pragma once

#include "base/bytes.h"
#include "base/result.h"

#include <QJsonValue>
#include <functional>
#include <map>
#include <variant>

/// Requests and responses, free of the library that carries them.
namespace bridge::app::web {

enum class Code : unsigned {
    Ok = 200,
    BadRequest = 400,
    Unauthorized = 401,
    Forbidden = 403,
    NotFound = 404,
    MethodNotAllowed = 405,
    LengthRequired = 411,
    TooLarge = 413,
    WrongHost = 421,
    Refused = 422,
    TooManyTries = 429,
    Busy = 503,
};

using TextsByName = std::map<std::string, std::string, std::less<>>;

struct Request {
    std::string method;
    std::string path;
    TextsByName query;
    /// Those of the query that have no = behind them.
    std::vector<std::string> bareParameters;
    /// Their names are in lower case.
    TextsByName headers;
    TextsByName cookies;
    /// The caller's address.
    std::string peer;
    /// On the caller's side of a proxy.
    bool isEncrypted = false;
    Bytes body;
};

/// Empty if it is not there.
std::string textIn(const TextsByName& texts, std::string_view name);

/// One that is there without a value is set.
Result<bool> readFlag(const Request& request, std::string_view name);

struct Response {
    /// An empty piece ends the body. A failure breaks the connection off, so that a part cannot pass for the whole.
    using TakePiece = std::function<void(Result<std::string>)>;

    Code code = Code::Ok;
    std::string type;
    std::string body;
    std::vector<std::pair<std::string, std::string>> headers = {};
    /// For a long body: asked for the next piece whenever the last has left.
    std::function<void(const TakePiece&)> more = {};

    static Response json(const QJsonValue& value, Code code = Code::Ok);
    static Response error(Code code, const std::string& cause);
};
using Reply = std::function<void(Response)>;

/// A request that was let in on its headers alone. Only now is its body read.
struct Admission {
    std::size_t largestBody = 0;
    /// Its connection is not given up for a stranger's.
    bool isKnownCaller = false;
    std::function<void(Request, Reply)> handle;
};
using Gate = std::function<std::variant<Response, Admission>(const Request&)>;

} // namespace bridge::app::web

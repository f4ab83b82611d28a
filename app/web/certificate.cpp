#include "app/web/certificate.h"

#include "app/system/log.h"
#include "base/files.h"
#include "base/key.h"

#include <QHostInfo>
#include <gnutls/crypto.h>
#include <gnutls/x509.h>

namespace bridge::app::web {
namespace {

constexpr std::size_t LargestPem = 1U << 20;

template <typename Object>
auto made(int (*init)(Object**), void (*release)(Object*))
{
    Object* object = nullptr;
    if (init(&object) < 0)
        throw std::bad_alloc();
    return std::unique_ptr<Object, void (*)(Object*)>(object, release);
}

gnutls_datum_t datumOf(const std::string& text)
{
    return {reinterpret_cast<unsigned char*>(const_cast<char*>(text.data())), static_cast<unsigned>(text.size())};
}

/// The certificate and its key in one text. Its dates do not depend on our clock, which may be unset.
Result<std::string> makeSelfSigned()
{
    constexpr std::time_t StartOf2024 = 1'704'067'200;
    constexpr std::time_t NeverExpires = -1;
    const auto key = made(gnutls_x509_privkey_init, gnutls_x509_privkey_deinit);
    const auto own = made(gnutls_x509_crt_init, gnutls_x509_crt_deinit);
    const std::string machine = QHostInfo::localHostName().section(u'.', 0, 0).toStdString();
    Bytes serial{1}; // it must be positive
    append(serial, Key::random().bytes());
    std::array<char, 4096> pem{};
    std::size_t size = pem.size();
    int status = 0;
    const auto step = [&](int result) { status = std::min(status, result); };
    step(gnutls_x509_privkey_generate(key.get(), GNUTLS_PK_ECDSA, GNUTLS_CURVE_TO_BITS(GNUTLS_ECC_CURVE_SECP256R1), 0));
    step(gnutls_x509_crt_set_version(own.get(), 3));
    step(gnutls_x509_crt_set_serial(own.get(), serial.data(), serial.size()));
    step(gnutls_x509_crt_set_dn(own.get(), "CN=wmbus-bridge", nullptr));
    step(gnutls_x509_crt_set_activation_time(own.get(), StartOf2024));
    step(gnutls_x509_crt_set_expiration_time(own.get(), NeverExpires));
    step(gnutls_x509_crt_set_key(own.get(), key.get()));
    step(gnutls_x509_crt_set_basic_constraints(own.get(), 0, -1));
    step(gnutls_x509_crt_set_key_purpose_oid(own.get(), GNUTLS_KP_TLS_WWW_SERVER, 0));
    for (const std::string& name : {machine, machine + ".local", std::string("localhost")})
        step(gnutls_x509_crt_set_subject_alt_name(own.get(), GNUTLS_SAN_DNSNAME, name.data(),
                                                  static_cast<unsigned>(name.size()), GNUTLS_FSAN_APPEND));
    step(gnutls_x509_crt_sign2(own.get(), own.get(), key.get(), GNUTLS_DIG_SHA256, 0));
    step(gnutls_x509_crt_export(own.get(), GNUTLS_X509_FMT_PEM, pem.data(), &size));
    const std::string certificate(pem.data());
    size = pem.size();
    step(gnutls_x509_privkey_export(key.get(), GNUTLS_X509_FMT_PEM, pem.data(), &size));
    if (status < 0)
        return failure("no certificate can be made: {}", gnutls_strerror(status));
    return certificate + pem.data();
}

bool belongTogether(const Certificate& certificate)
{
    const auto pair = made(gnutls_certificate_allocate_credentials, gnutls_certificate_free_credentials);
    const gnutls_datum_t chain = datumOf(certificate.chain);
    const gnutls_datum_t key = datumOf(certificate.key);
    return gnutls_certificate_set_x509_key_mem(pair.get(), &chain, &key, GNUTLS_X509_FMT_PEM) >= 0;
}

Result<Certificate> readPair(const std::string& chainFile, const std::string& keyFile)
{
    const auto chain = readFile(chainFile, LargestPem);
    const auto key = chain ? readFile(keyFile, LargestPem) : chain;
    if (!key)
        return failure(key);
    Certificate read{std::string(asText(*chain)), std::string(asText(*key))};
    if (!belongTogether(read))
        return failure("{} and {} must be a certificate and its key, in PEM and without a password", chainFile,
                       keyFile);
    return read;
}

} // namespace

Result<Certificate> Certificate::of(const config::WebOptions& web, const std::filesystem::path& folder)
{
    if (!web.certificateFile.empty())
        return readPair(web.certificateFile, web.keyFile);
    const std::filesystem::path file = folder / "web-certificate.pem";
    if (auto kept = readPair(file, file))
        return kept;
    return makeSelfSigned().map([&](const std::string& pem) {
        const Result<> written = writePrivateFile(file, asBytes(pem));
        log(written ? "the web page has a new certificate of its own"
                    : "warning: the web page's certificate lasts only until the next start: " + written.error());
        return Certificate{pem, pem};
    });
}

std::string Certificate::fingerprint() const
{
    const auto first = made(gnutls_x509_crt_init, gnutls_x509_crt_deinit);
    const gnutls_datum_t pem = datumOf(chain);
    std::array<Byte, 32> digest{};
    std::size_t size = digest.size();
    if (gnutls_x509_crt_import(first.get(), &pem, GNUTLS_X509_FMT_PEM) < 0 ||
        gnutls_x509_crt_get_fingerprint(first.get(), GNUTLS_DIG_SHA256, digest.data(), &size) < 0)
        return "";
    std::string text;
    for (std::size_t at = 0; at < size; at += 2)
        text += (at > 0 ? " " : "") + toHex(ByteView(digest).subspan(at, 2));
    return text;
}

} // namespace bridge::app::web

using Downrun.NumberTheory.Input;

namespace Downrun.NumberTheory.Vetting;

/// <summary>Names what cannot be vetted, and any way round. No message quotes the file, which may hold a secret.</summary>
internal static class Refusals
{
    public static InputException Rsa() => new("this is an RSA key, which has no group or curve, so it is not vetted");

    public static InputException Encrypted() =>
        new("this is an encrypted private key; vet its public key, which 'openssl pkey -in FILE -pubout' writes");

    public static InputException OpenSshKey() =>
        new("this is a private key in OpenSSH's own format; vet its public key, which 'ssh-keygen -y -f FILE' writes");

    public static InputException MicrosoftKey() =>
        new("this is a key in Microsoft's PVK or MSBLOB format; 'openssl dsa -inform PVK' or '-inform MSBLOB' converts it");

    public static InputException Pkcs7() =>
        new("this is a PKCS #7 message; vet its certificates, which 'openssl pkcs7 -print_certs' writes");

    public static InputException Pkcs12() =>
        new("this is a PKCS #12 archive; vet its certificates, which 'openssl pkcs12 -nokeys' writes");

    public static InputException NoParameters() =>
        new("the key leaves its parameters to its issuer, so there is no group or curve to vet");
}

using System.Buffers.Binary;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace CounterfactualDensity.Pipeline.Storage;

/// <summary>The first 128 bits of a SHA-256 hash, written as 32 hexadecimal digits. It names an artifact.</summary>
[JsonConverter(typeof(Converter))]
internal readonly record struct ContentKey(UInt128 Bits)
{
    public static ContentKey OfBytes(ReadOnlySpan<byte> content) => OfHash(SHA256.HashData(content));

    public static ContentKey OfHash(ReadOnlySpan<byte> sha256) => new(BinaryPrimitives.ReadUInt128BigEndian(sha256));

    /// <summary>
    /// Hashes strings, numbers, enums and keys, each with its length, so that no two lists run together.
    /// </summary>
    public static ContentKey Of(params IEnumerable<object?> parts)
    {
        var text = new StringBuilder();
        foreach (var part in parts)
        {
            var written = part switch
            {
                null => "",
                string or bool or ContentKey => part.ToString()!,
                IFormattable value => value.ToString(null, CultureInfo.InvariantCulture),
                _ => throw new ArgumentException($"A {part.GetType().Name} has no stable text to hash.", nameof(parts)),
            };
            text.Append(CultureInfo.InvariantCulture, $"{(part is null ? -1 : written.Length)}:{written}");
        }

        return OfBytes(Encoding.UTF8.GetBytes(text.ToString()));
    }

    public static bool TryParse(ReadOnlySpan<char> text, out ContentKey key)
    {
        var parsed = UInt128.TryParse(text, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out var bits);
        key = new ContentKey(bits);
        return parsed && text.Length == 32;
    }

    public override string ToString() => Bits.ToString("x32", CultureInfo.InvariantCulture);

    internal sealed class Converter : JsonConverter<ContentKey>
    {
        public override ContentKey Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            TryParse(reader.GetString(), out var key)
                ? key
                : throw new JsonException("A key is 32 hexadecimal digits.");

        public override void Write(Utf8JsonWriter writer, ContentKey value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value.ToString());
    }
}

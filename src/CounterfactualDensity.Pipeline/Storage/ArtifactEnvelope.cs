using System.Buffers.Binary;
using System.IO.Hashing;

namespace CounterfactualDensity.Pipeline.Storage;

/// <summary>
/// How an artifact is stored: "CFDA", the format version (4 bytes), the key (16), a checksum (8), then the content. The
/// header is a multiple of 16 bytes, so that numbers in the content stay aligned.
/// </summary>
internal static class ArtifactEnvelope
{
    private const int FormatVersion = 1;
    private const int HeaderLength = 32;

    public static byte[] Seal(ContentKey key, ReadOnlySpan<byte> content)
    {
        var stored = new byte[HeaderLength + content.Length];
        WriteHeader(stored, key, content);
        content.CopyTo(stored.AsSpan(HeaderLength));
        return stored;
    }

    /// <summary>False if the bytes were cut short, altered, or written for another key or in another format.</summary>
    public static bool TryOpen(ContentKey key, byte[] stored, out ArraySegment<byte> content)
    {
        content = default;
        if (stored.Length < HeaderLength)
            return false;
        content = new ArraySegment<byte>(stored, HeaderLength, stored.Length - HeaderLength);
        Span<byte> expected = stackalloc byte[HeaderLength];
        WriteHeader(expected, key, content);
        return stored.AsSpan().StartsWith(expected);
    }

    private static void WriteHeader(Span<byte> header, ContentKey key, ReadOnlySpan<byte> content)
    {
        "CFDA"u8.CopyTo(header);
        BinaryPrimitives.WriteInt32LittleEndian(header[4..], FormatVersion);
        BinaryPrimitives.WriteUInt128BigEndian(header[8..], key.Bits);
        BinaryPrimitives.WriteUInt64LittleEndian(header[24..], XxHash64.HashToUInt64(content));
    }
}

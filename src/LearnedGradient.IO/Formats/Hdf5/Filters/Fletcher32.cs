using System.Runtime.CompilerServices;
using static System.Buffers.Binary.BinaryPrimitives;

namespace LearnedGradient.IO;

/// <summary>The checksum that HDF5 may append to a chunk: two running sums of its big-endian 16-bit words.</summary>
internal static class Fletcher32
{
    private const uint Modulus = 65535;
    private const int BytesBetweenReductions = 1 << 16;

    /// <summary>Gives the length without the checksum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Verify(ReadOnlySpan<byte> chunk)
    {
        ReadOnlySpan<byte> content = Codecs.Take(ref chunk, chunk.Length - sizeof(uint));
        ulong sum = 0, sumOfSums = 0;
        for (int i = 0; i < content.Length; i += 2)
        {
            sum += (uint)(content[i] << 8 | (i + 1 < content.Length ? content[i + 1] : 0));
            sumOfSums += sum;
            if (i % BytesBetweenReductions == 0)
                (sum, sumOfSums) = (sum % Modulus, sumOfSums % Modulus);
        }

        (ulong, ulong) stated = (ReadUInt16LittleEndian(chunk) % Modulus, ReadUInt16LittleEndian(chunk[2..]) % Modulus);
        return stated == (sum % Modulus, sumOfSums % Modulus)
            ? content.Length
            : throw UnusableFileException.Damaged("a chunk fails its checksum");
    }
}

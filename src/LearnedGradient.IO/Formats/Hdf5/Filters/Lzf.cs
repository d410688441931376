using System.Runtime.CompilerServices;
using static LearnedGradient.IO.Codecs;

namespace LearnedGradient.IO;

/// <summary>LZF, which comes with h5py, and BloscLZ, which extends it to longer and more distant matches.</summary>
/// <remarks>
/// The top three bits of a control byte give the length of a match with earlier output, and the other five begin its distance.
/// A length of zero announces literal bytes instead, and the five bits count them.
/// </remarks>
internal static class Lzf
{
    private const int LongMatch = 7, LowBits = 31, FarDistance = 8191;

    public static int Unpack(ReadOnlySpan<byte> packed, Span<byte> plain) => Unpack(packed, plain, isBlosc: false);

    public static int UnpackBloscLz(ReadOnlySpan<byte> packed, Span<byte> plain) => Unpack(packed, plain, isBlosc: true);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Unpack(ReadOnlySpan<byte> packed, Span<byte> plain, bool isBlosc)
    {
        int done = 0;
        while (!packed.IsEmpty)
        {
            // Nothing can match at the start, so BloscLZ keeps its version in those bits.
            int control = Next(ref packed), length = isBlosc && done == 0 ? 0 : control >> 5;
            if (length == 0)
            {
                ReadOnlySpan<byte> literal = Take(ref packed, (control & LowBits) + 1);
                literal.CopyTo(Claim(plain[done..], literal.Length));
                done += literal.Length;
                continue;
            }

            for (bool goesOn = length == LongMatch; goesOn && length <= plain.Length;)
            {
                int more = Next(ref packed);
                (length, goesOn) = (length + more, isBlosc && more == byte.MaxValue);
            }

            int distance = (control & LowBits) << 8 | Next(ref packed);
            if (isBlosc && distance == FarDistance)
                distance += Next(ref packed) << 8 | Next(ref packed);

            // Byte by byte, as a match may overlap what it produces.
            Span<byte> match = Claim(plain[done..], length + 2);
            ReadOnlySpan<byte> earlier = distance < done ? plain[(done - distance - 1)..] : throw Corrupt();
            for (int i = 0; i < match.Length; i++)
                match[i] = earlier[i];
            done += match.Length;
        }

        return done;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Next(ref ReadOnlySpan<byte> packed) => Take(ref packed, 1)[0];
}

using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace LearnedGradient.Kernels;

/// <summary>Turns tiles, which brings the lines of an array into the lanes of vectors and back.</summary>
internal static unsafe class Transposition
{
    public const int Side = 32;

    /// <summary>The offsets of a tile's rows, if they are evenly spaced.</summary>
    public static int[] Rows(int pitch) => [.. Enumerable.Range(0, Side).Select(row => row * pitch)];

    /// <summary><c>target[targetRows[j] + i] = source[sourceRows[i] + j]</c>.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Tile(float* source, ReadOnlySpan<int> sourceRows, float* target, ReadOnlySpan<int> targetRows)
    {
        fixed (int* from = sourceRows[..Side], to = targetRows[..Side])
        {
            for (int j = 0; j < Side; j += 4)
            {
                for (int i = 0; i < Side; i += 8)
                    EightByFour(source + j, from + i, target + i, to + j);
            }
        }
    }

    /// <summary>
    /// <c>target[column * targetPitch + row] = source[row * sourcePitch + column]</c>, for a block of any size.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static void Block(float* source, int sourcePitch, float* target, int targetPitch, int rows, int columns)
    {
        int* from = stackalloc int[8], to = stackalloc int[8];
        for (int line = 0; line < 8; line++)
            (from[line], to[line]) = (line * sourcePitch, line * targetPitch);

        (nint wholeRows, nint wholeColumns) = (rows & ~7, columns & ~3);
        for (nint row = 0; row < wholeRows; row += 8)
        {
            for (nint column = 0; column < wholeColumns; column += 4)
                EightByFour(source + row * sourcePitch + column, from, target + column * targetPitch + row, to);
        }

        for (nint row = wholeColumns < columns ? 0 : wholeRows; row < rows; row++)
        {
            nint first = row < wholeRows ? wholeColumns : 0;
            float* value = source + row * sourcePitch + first, place = target + first * targetPitch + row;
            for (float* end = value + (columns - first); value < end; value++, place += targetPitch)
                *place = *value;
        }
    }

    /// <summary>Moves a block between arrays of different pitch, without turning it.</summary>
    public static void Copy(float* source, int sourcePitch, float* target, int targetPitch, int rows, int columns)
    {
        for (nint row = 0; row < rows; row++)
            new Span<float>(source + row * sourcePitch, columns).CopyTo(new(target + row * targetPitch, columns));
    }

    [MethodImpl(Simd.Inline)]
    private static void EightByFour(float* source, int* from, float* target, int* to)
    {
        if (!Avx.IsSupported)
        {
            float* first = target + to[0], second = target + to[1], third = target + to[2], fourth = target + to[3];
            for (int i = 0; i < 8; i++)
            {
                float* row = source + from[i];
                (first[i], second[i], third[i], fourth[i]) = (row[0], row[1], row[2], row[3]);
            }

            return;
        }

        // Rows i and i + 4 share a register, whose halves then turn as two squares of four.
        Vector256<float> a = Pair(source, from), b = Pair(source, from + 1);
        Vector256<float> c = Pair(source, from + 2), d = Pair(source, from + 3);
        Vector256<float> lowAc = Avx.UnpackLow(a, c), highAc = Avx.UnpackHigh(a, c);
        Vector256<float> lowBd = Avx.UnpackLow(b, d), highBd = Avx.UnpackHigh(b, d);
        Avx.UnpackLow(lowAc, lowBd).Store(target + to[0]);
        Avx.UnpackHigh(lowAc, lowBd).Store(target + to[1]);
        Avx.UnpackLow(highAc, highBd).Store(target + to[2]);
        Avx.UnpackHigh(highAc, highBd).Store(target + to[3]);
    }

    [MethodImpl(Simd.Inline)]
    private static Vector256<float> Pair(float* source, int* from) =>
        Vector256.Create(Vector128.Load(source + from[0]), Vector128.Load(source + from[4]));
}

using System.Numerics;
using System.Runtime.CompilerServices;

namespace LearnedGradient.Kernels;

/// <summary>
/// A linear map between a packed image and a packed sinogram, with its exact transpose. In both, an element is a vector
/// whose lanes belong to different slices or symmetric views, so one index serves a whole vector and nothing is gathered.
/// </summary>
/// <remarks>
/// The image is <c>[band][column][row in band][lane]</c>: neighbouring rays walk through a band in memory order.
/// The sinogram is <c>[bundle][cell][lane]</c>. Columns and cells have one zero before them and two after, so that
/// interpolation needs a clamp but no branch.
/// </remarks>
internal abstract unsafe class Sweep(ImageGrid grid, bool transposed)
{
    public const int BandRows = 16;

    public const int Padding = 3;

    /// <summary>Whether the packed image's rows are the image's columns.</summary>
    public bool Transposed { get; } = transposed;

    public int Rows { get; } = transposed ? grid.Columns : grid.Rows;

    public int Columns { get; } = transposed ? grid.Rows : grid.Columns;

    public int Bands => Compute.DivideUp(Rows, BandRows);

    /// <summary>The number of vectors in a band.</summary>
    public int BandLength => (Columns + Padding) * BandRows;

    /// <summary>The number of parts of the sinogram that <see cref="Project"/> can fill independently.</summary>
    public abstract int Parts { get; }

    /// <summary>Adds the whole image's share to one part of the sinogram.</summary>
    public abstract void Project<T>(int part, float* image, float* sinogram)
        where T : unmanaged, ISimd<T>;

    /// <summary>Adds the whole sinogram's share to one band of the image.</summary>
    public abstract void BackProject<T>(int band, float* sinogram, float* pixels)
        where T : unmanaged, ISimd<T>;

    /// <summary>Splits positions on a padded line into the element at or before each, and the fraction beyond it.</summary>
    [MethodImpl(Simd.Inline)]
    protected static Vector<int> Split(Vector<float> position, Vector<float> last, out Vector<float> fraction)
    {
        position = Vector.MinNative(Vector.MaxNative(position, Vector<float>.Zero), last);
        Vector<int> whole = Vector.ConvertToInt32Native(position);
        fraction = position - Vector.ConvertToSingle(whole);
        return whole;
    }

    /// <summary>The transpose of linear interpolation: shares a value between two neighbours.</summary>
    [MethodImpl(Simd.Inline)]
    protected static void Spread<T>(T value, T fraction, float* left, nint stride)
        where T : unmanaged, ISimd<T>
    {
        T.MultiplyAdd(-value, fraction, value + T.Load(left)).Store(left);
        T.MultiplyAdd(value, fraction, T.Load(left + stride)).Store(left + stride);
    }

    [MethodImpl(Simd.Inline)]
    protected static T Interpolate<T>(T fraction, float* left, nint stride)
        where T : unmanaged, ISimd<T>
    {
        T start = T.Load(left);
        return T.MultiplyAdd(fraction, T.Load(left + stride) - start, start);
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;

namespace LearnedGradient.Kernels;

/// <summary>
/// The pointwise half of a Chambolle-Pock iteration on one image or volume, in two passes over memory. The extrapolated image and
/// the dual variables lie in arrays with a border of zeros, so that a difference along any axis is one offset.
/// </summary>
internal sealed unsafe class TvSweeps
{
    private const int ValuesInTask = 1 << 15;

    private readonly int slices, rows, columns, axes;
    private readonly nint line, plane;

    /// <summary><paramref name="shape"/> has two or three lengths.</summary>
    public TvSweeps(long[] shape)
    {
        (axes, slices, rows, columns) = (shape.Length, shape.Length == 3 ? (int)shape[0] : 1, (int)shape[^2], (int)shape[^1]);
        line = columns + 2;
        plane = (rows + 2) * line;

        // With room for a vector that starts at the last place.
        Length = (axes == 3 ? slices + 2 : 1) * plane + Vector<float>.Count;
    }

    /// <summary>The floats in a bordered array. The state is the extrapolated image, then one for each axis.</summary>
    public nint Length { get; }

    /// <summary>Puts an image into the state as the extrapolated one.</summary>
    public void Load(float* image, float* state)
    {
        for (int row = 0; row < slices * rows; row++)
            new Span<float>(image + (nint)row * columns, columns).CopyTo(new Span<float>(state + Start(row), columns));
    }

    /// <summary><c>q = project(q + step ∇x̄)</c>, onto the box or the ball of a radius.</summary>
    public void Ascend(float* state, float step, float radius, bool isotropic)
    {
        nint places = Length - Vector<float>.Count - (axes == 3 ? plane : line);
        Compute.For((int)((places + ValuesInTask - 1) / ValuesInTask), task =>
            Ascend(
                state + (nint)task * ValuesInTask,
                Math.Min(ValuesInTask, places - (nint)task * ValuesInTask),
                step, radius, isotropic));
    }

    /// <summary>
    /// <c>x' = max(floor, x - step (pull + ∇ᵀq))</c> in place of x, and <c>2 x' - x</c> in the state and its own array.
    /// </summary>
    public void Descend(float* state, float* x, float* extrapolated, float* pull, float step, float floor)
    {
        int rowsInTask = Math.Max(1, ValuesInTask / columns);
        Compute.For(Compute.DivideUp(slices * rows, rowsInTask), task =>
        {
            for (int row = task * rowsInTask; row < Math.Min(slices * rows, (task + 1) * rowsInTask); row++)
            {
                nint at = (nint)row * columns;
                Descend(state + Start(row), x + at, pull + at, step, floor);
                new Span<float>(state + Start(row), columns).CopyTo(new Span<float>(extrapolated + at, columns));
            }
        });
    }

    private nint Start(int row) => (axes == 3 ? row / rows + 1 : 0) * plane + (row % rows + 1) * line + 1;

    [MethodImpl(Simd.Hot)]
    private void Ascend(float* e, nint count, float step, float radius, bool isotropic)
    {
        var bound = new Vector<float>(radius);
        for (float* end = e + count; e < end; e += Vector<float>.Count)
        {
            Vector<float> here = Vector.Load(e);
            Vector<float> along = Vector.Load(e + Length) + step * (Vector.Load(e + 1) - here);
            Vector<float> down = Vector.Load(e + 2 * Length) + step * (Vector.Load(e + line) - here);
            Vector<float> deep = axes == 3 ? Vector.Load(e + 3 * Length) + step * (Vector.Load(e + plane) - here) : default;
            if (isotropic)
            {
                // In units of the radius, whose square may be too small for a float.
                (Vector<float> a, Vector<float> b, Vector<float> c) = (along / bound, down / bound, deep / bound);
                Vector<float> shrink =
                    Vector<float>.One / Vector.MaxNative(Vector.SquareRoot(a * a + b * b + c * c), Vector<float>.One);
                (along, down, deep) = (along * shrink, down * shrink, deep * shrink);
            }

            Vector.ClampNative(along, -bound, bound).Store(e + Length);
            Vector.ClampNative(down, -bound, bound).Store(e + 2 * Length);
            if (axes == 3)
                Vector.ClampNative(deep, -bound, bound).Store(e + 3 * Length);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Descend(float* e, float* x, float* pull, float step, float floor)
    {
        float* along = e + Length, down = along + Length, deep = down + Length;
        nint i = 0;
        for (; i + Vector<float>.Count <= columns; i += Vector<float>.Count)
        {
            Vector<float> sum = Vector.Load(pull + i) + (Vector.Load(along + i - 1) - Vector.Load(along + i))
                + (Vector.Load(down + i - line) - Vector.Load(down + i))
                + (axes == 3 ? Vector.Load(deep + i - plane) - Vector.Load(deep + i) : default);
            Vector<float> old = Vector.Load(x + i), next = Vector.Max(old - step * sum, new Vector<float>(floor));
            next.Store(x + i);
            (next + next - old).Store(e + i);
        }

        for (; i < columns; i++)
        {
            float sum = pull[i] + (along[i - 1] - along[i]) + (down[i - line] - down[i])
                + (axes == 3 ? deep[i - plane] - deep[i] : 0);
            float next = Math.Max(x[i] - step * sum, floor);
            (x[i], e[i]) = (next, next + next - x[i]);
        }
    }
}

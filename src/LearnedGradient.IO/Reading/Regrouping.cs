using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace LearnedGradient.IO;

/// <summary>Reads boxes of an array on all threads, unpacking nothing twice, and puts the values in order of slice.</summary>
/// <remarks>Within a slice, the two other axes keep their stored order: <see cref="Outer"/>, then <see cref="Inner"/>.</remarks>
internal sealed class Regrouping(NumericArray array, int sliceAxis)
{
    // A task's values should stay in its core's cache, and be worth handing out.
    private const int MostTaskValues = 1 << 19, LeastTaskValues = 1 << 12, TasksPerThread = 8;
    private const int MostPieceValues = 1 << 29;

    public NumericArray Array => array;

    public int SliceAxis => sliceAxis;

    public int Outer => sliceAxis == 0 ? 1 : 0;

    public int Inner => sliceAxis == 2 ? 1 : 2;

    public ElementType Element { get; } = array.HeldAs;

    public long SliceBytes => array.Length(Outer) * array.Length(Inner) * Element.Size;

    /// <summary>Runs tasks on all threads. After a failure no more are begun, and the earliest is thrown as it is.</summary>
    public static void InParallel(int count, Action<int> task)
    {
        var failures = new Exception?[count];
        bool hasFailed = false;
        Compute.For(count, index =>
        {
            try
            {
                if (!Volatile.Read(ref hasFailed))
                    task(index);
            }
            catch (Exception error)
            {
                (failures[index], hasFailed) = (error, true);
            }
        });
        if (hasFailed)
            ExceptionDispatchInfo.Throw(failures.First(error => error is not null)!);
    }

    public void Read(Box box, NativeBuffer target)
    {
        Action<Box, Box, NativeBuffer> read = Element switch
        {
            ('u', 1, _) => Read<byte>,
            ('u', 2, _) => Read<ushort>,
            ('i', 2, _) => Read<short>,
            _ => Read<float>,
        };
        long share = array.IsConcurrent ? box.Count / (TasksPerThread * Compute.Threads) : MostTaskValues;
        List<Box> pieces = Cut(box, Math.Clamp(share, LeastTaskValues, MostTaskValues));
        if (array.IsConcurrent)
            InParallel(pieces.Count, index => read(pieces[index], box, target));
        else
            pieces.ForEach(piece => read(piece, box, target));
    }

    /// <summary>Cuts a box, in stored order, into pieces of at most so many values, but never through a chunk.</summary>
    public List<Box> Cut(Box box, long mostValues)
    {
        List<Box> pieces = [];
        CutAlong(0, box);
        return pieces;

        void CutAlong(int axis, Box part)
        {
            if (part.Count <= mostValues || (axis == 3 && part.Count <= MostPieceValues))
            {
                pieces.Add(part);
            }
            else if (axis == 3)
            {
                throw new InvalidInputException(array.Path, $"The array {array} has too large chunks.", "Make them smaller.");
            }
            else
            {
                for (Extent rest = part[axis], run; rest.Count > 0; rest = new Extent(run.End, rest.End))
                {
                    run = Run(axis, rest, mostValues / (part.Count / part[axis].Count));
                    CutAlong(axis + 1, part.With(axis, run));
                }
            }
        }
    }

    /// <summary>As many whole layers from the start of <paramref name="rest"/> as a length allows, and at least one.</summary>
    public Extent Run(int axis, Extent rest, long mostLength)
    {
        int LayerEnd(int index) => Math.Clamp(array.PackedWith(axis, index).End, index + 1, rest.End);

        int end = LayerEnd(rest.First);
        while (end < rest.End && LayerEnd(end) is var next && next - rest.First <= mostLength)
            end = next;
        return new Extent(rest.First, end);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scatter<T>(ReadOnlySpan<T> values, NativeBuffer target, long start, long step)
        where T : unmanaged
    {
        for (int i = 0; i < values.Length; i++)
            target.Slice<T>(start + i * step, 1)[0] = values[i];
    }

    private void Read<T>(Box piece, Box box, NativeBuffer target)
        where T : unmanaged, INumberBase<T>
    {
        using var values = new Pooled<T>(piece.Length);
        array.Read(piece, values.Memory);

        long Step(int axis) => axis == Inner ? 1 : (long)box[Inner].Count * (axis == Outer ? 1 : box[Outer].Count);
        (long pageStep, long rowStep, long columnStep, int width) = (Step(0), Step(1), Step(2), piece.Columns.Count);
        for (int page = piece.Pages.First; page < piece.Pages.End; page++)
        {
            for (int row = piece.Rows.First; row < piece.Rows.End; row++)
            {
                ReadOnlySpan<T> line = values.Span.Slice(piece.IndexOf(page, row, piece.Columns.First), width);
                long start = (page - box.Pages.First) * pageStep + (row - box.Rows.First) * rowStep
                    + (piece.Columns.First - box.Columns.First) * columnStep;
                if (columnStep == 1)
                    line.CopyTo(target.Slice<T>(start, width));
                else
                    Scatter(line, target, start, columnStep);
            }
        }
    }
}

namespace LearnedGradient.IO;

/// <summary>
/// The reading and correcting of some blocks' rows. One thread can begin it while the blocks before are reconstructed, so that
/// a slow disk is never idle. All threads then share what is left.
/// </summary>
internal sealed unsafe class BlockReading : IDisposable
{
    // The rows that each thread reads between two reports of progress.
    private const int RowsForThread = 8;

    // A scalar that the last collection found is read by libtorch well within this time.
    private static readonly TimeSpan Aftermath = TimeSpan.FromSeconds(1);

    private readonly Func<int, Sinogram> read;
    private readonly (int Row, Extent Views, nint Target)[] rows;
    private readonly TaskCompletionSource stop = new();
    private Thread? ahead;
    private int done;

    /// <summary>The tensors last as long as the caller's scope, which must end after this is disposed.</summary>
    public BlockReading(Block[] blocks, int cells, Func<int, Sinogram> read)
    {
        this.read = read;
        Data = [.. blocks.Select(block => empty([block.Rows.Count, block.Views.Count, cells], ScalarType.Float32))];
        using DisposeScope scope = NewDisposeScope();
        rows =
        [
            .. from pair in blocks.Zip(Data)
               let start = Start(pair.Second)
               from row in pair.First.Rows.Indices
               let bytesInRow = (nint)pair.First.Views.Count * cells * sizeof(float)
               select (row, pair.First.Views, start + (row - pair.First.Rows.First) * bytesInRow),
        ];

        static nint Start(Tensor values) => (nint)values.Address();
    }

    /// <summary>The rows of each block, once <see cref="Finish"/> has returned.</summary>
    public Tensor[] Data { get; }

    /// <summary>Begins on a thread of its own, if that is safe.</summary>
    public void Begin()
    {
        if (rows.Length == 0 || FinalizerPause.Begin() is not { } pause)
            return;

        ahead = new Thread(() =>
        {
            using FinalizerPause held = pause;
            Compute.WorksAlone = true;
            while (done < rows.Length && !stop.Task.IsCompleted && TryRead(done))
                done++;
            stop.Task.Wait(Aftermath);
        })
        { IsBackground = true };
        ahead.Start();
    }

    /// <summary>Reads the rest. One thread first does some other work.</summary>
    public void Finish(Action beside, Action<double> report)
    {
        Dispose();
        for (Action? other = beside; other is not null || done < rows.Length; other = null)
        {
            (int first, int count) = (done, Math.Min(RowsForThread * Compute.Threads, rows.Length - done));
            Compute.For(1 + count, index =>
            {
                if (index == 0)
                    other?.Invoke();
                else
                    Read(first + index - 1);
            });
            done += count;
            report((double)first / Math.Max(1, rows.Length));
        }
    }

    /// <summary>Stops reading ahead.</summary>
    public void Dispose()
    {
        stop.TrySetResult();
        ahead?.Join();
    }

    /// <summary>A row that fails is left to <see cref="Finish"/>, which meets the fault again on the caller's thread.</summary>
    private bool TryRead(int index)
    {
        try
        {
            Read(index);
            return true;
        }
        catch (Exception)
        {
            return false;
        }
    }

    private void Read(int index)
    {
        (int row, Extent views, nint target) = rows[index];
        Sinogram sinogram = read(row);
        int length = views.Count * sinogram.Cells;
        sinogram.Values.AsSpan(views.First * sinogram.Cells, length).CopyTo(new Span<float>((float*)target, length));
    }
}

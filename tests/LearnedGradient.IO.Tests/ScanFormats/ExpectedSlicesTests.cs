using System.Collections.Concurrent;
using static LearnedGradient.IO.Tests.ScanAssert;

namespace LearnedGradient.IO.Tests;

public sealed class ExpectedSlicesTests
{
    private const int Slices = 40, Views = 24, Cells = 30, SliceBytes = Views * Cells * sizeof(ushort);

    public static TheoryData<int, int, int, int> ChunksAndBudgets => new()
    {
        // A chunk for each projection: in memory, spilled in several bands, and with no memory to speak of.
        { 1, Slices, Cells, Slices * SliceBytes },
        { 1, Slices, Cells, 7 * SliceBytes },
        { 1, Slices, Cells, 0 },

        // Layers of tiles that fit several at a time, singly, or not at all.
        { 5, 3, 7, 20 * SliceBytes },
        { 5, 7, 7, 8 * SliceBytes },
        { 5, 7, 7, 600 },
        { Views, 1, Cells, 5 * SliceBytes },
    };

    [Theory]
    [MemberData(nameof(ChunksAndBudgets))]
    public void Each_chunk_of_the_expected_slices_is_unpacked_once(int views, int rows, int cells, int budget)
    {
        var array = new Chunks([Views, Slices, Cells], [views, rows, cells], AxisOrder.Projections);
        using var reader = new SliceReader(array, AxisOrder.Projections);
        reader.Expect(Extent.Of(4, 30), budget);

        // Where there is room, every fourth slice comes early, as from a caller with several threads.
        double lead = budget > 8 * SliceBytes ? 1.5 : 0;
        foreach (int slice in Enumerable.Range(4, 30).OrderBy(slice => slice % 4 == 0 ? slice - lead : slice))
            Assert.Equal(Ramp(slice), Slice(reader, slice));
        Assert.All(array.Unpacked.Values, times => Assert.Equal(1, times));
        Assert.Equal((4 / rows, 33 / rows), (array.Unpacked.Keys.Min(key => key.Row), array.Unpacked.Keys.Max(key => key.Row)));
    }

    [Theory]
    [InlineData(0, 1, 2)]
    [InlineData(0, 2, 1)]
    [InlineData(1, 0, 2)]
    [InlineData(1, 2, 0)]
    [InlineData(2, 0, 1)]
    [InlineData(2, 1, 0)]
    public void Slices_along_any_axis_come_back_from_memory_and_from_disk(int slice, int row, int column)
    {
        var axes = new AxisOrder(slice, row, column);
        long[] shape = new long[3];
        (shape[slice], shape[row], shape[column]) = (Slices, Views, Cells);
        foreach (long budget in new[] { 500, 3 * SliceBytes, long.MaxValue })
        {
            using var reader = new SliceReader(new Chunks(shape, [7, 9, 11], axes), axes);
            reader.Expect(Extent.Of(2, 35), budget);
            IsRamp(reader, Slices, Views, Cells);
        }
    }

    [Fact]
    public void A_glance_at_another_slice_does_not_cost_the_expected_ones()
    {
        var array = new Chunks([Views, Slices, Cells], [1, Slices, Cells], AxisOrder.Projections);
        using var reader = new SliceReader(array, AxisOrder.Projections);
        reader.Expect(new Extent(0, 20), 4 * SliceBytes);
        Assert.All([10, 30, 0, 19], slice => Assert.Equal(Ramp(slice), Slice(reader, slice)));
        Assert.All(array.Unpacked.Values, times => Assert.Equal(2, times));
    }

    [Fact]
    public void A_caller_that_walks_past_the_expected_slices_does_not_pay_for_each()
    {
        var array = new Chunks([Views, Slices, Cells], [1, Slices, Cells], AxisOrder.Projections);
        using var reader = new SliceReader(array, AxisOrder.Projections);
        reader.Expect(new Extent(0, 2), long.MaxValue);
        Assert.All(Enumerable.Range(0, Slices), slice => Assert.Equal(Ramp(slice), Slice(reader, slice)));
        Assert.All(array.Unpacked.Values, times => Assert.Equal(3, times));
    }

    [Fact]
    public void Frames_picked_from_a_mirrored_stack_are_still_unpacked_once()
    {
        var stack = new Chunks([Views, Slices, Cells], [5, 7, Cells], AxisOrder.Projections);
        JoinedArray views = JoinedArray.Of(new MirroredArray(stack, mirrorsRows: true, mirrorsColumns: false), [new(3, 24)]);
        using var reader = new SliceReader(views, AxisOrder.Projections);
        reader.Expect(new Extent(0, Slices), 2 * SliceBytes);
        for (int slice = 0; slice < Slices; slice++)
            Assert.Equal(Ramp(Slices - 1 - slice)[(3 * Cells)..], Slice(reader, slice));
        Assert.All(stack.Unpacked.Values, times => Assert.Equal(1, times));
    }

    [Fact]
    public void Each_file_of_a_folder_is_unpacked_once_and_keeps_its_own_type()
    {
        int[] unpacked = new int[Views];
        NumericArray Picture(int view) => new PagedArray("file", new(1, Slices, Cells, IsStack: false), "uint16", _ =>
        {
            Interlocked.Increment(ref unpacked[view]);
            return [.. Enumerable.Range(0, Slices * Cells).Select(i => 1000 * (i / Cells) + 30 * view + i % Cells + 0.5f)];
        });
        var folder = new JoinedArray("folder", [.. Enumerable.Range(0, Views).Select(view => (Picture(view), new Extent(0, 1)))]);
        using var reader = new SliceReader(folder, AxisOrder.Projections);
        reader.Expect(new Extent(0, Slices), 9 * SliceBytes);
        IsRamp(reader, Slices, Views, Cells, offset: 0.5f);
        Assert.All(unpacked, times => Assert.Equal(1, times));
    }

    [Fact]
    public void A_failure_on_any_thread_arrives_as_its_own_message()
    {
        var array = new Chunks([Views, Slices, Cells], [1, Slices, Cells], AxisOrder.Projections) { DamagedPage = 17 };
        using var reader = new SliceReader(array, AxisOrder.Projections);
        reader.Expect(new Extent(0, Slices), long.MaxValue);
        Assert.StartsWith("chunks: The file is damaged", Assert.Throws<InvalidInputException>(() => Slice(reader, 0)).Message);
    }

    [Fact]
    public void Slices_that_fit_no_disk_are_refused_before_anything_is_unpacked()
    {
        var array = new Chunks([4096, int.MaxValue, 8192], [1, int.MaxValue, 8192], AxisOrder.Projections);
        using var cache = new SliceCache(array, sliceAxis: 1);
        cache.Expect(new Extent(0, int.MaxValue), 1 << 20);
        string message = Assert.Throws<InvalidInputException>(() => cache.Read(0, [])).Message;
        Assert.Contains($"but {Path.GetTempPath()} has only", message);
        Assert.Empty(array.Unpacked);
    }

    [Theory]
    [InlineData(0, float.NaN)]
    [InlineData(37, float.NegativeInfinity)]
    [InlineData(98, float.PositiveInfinity)]
    public void Only_the_unchecked_read_lets_any_value_through(int place, float value)
    {
        float[] stored = new float[99], values = new float[99];
        (stored[1], stored[place]) = (float.MinValue, value);
        var row = new PagedArray("row", new(1, 1, 99, IsStack: false), "float32", _ => stored);
        using var reader = new SliceReader(row, AxisOrder.AsStored);
        reader.ReadUnchecked(0, values);
        Assert.Equal(stored, values);
        Assert.Contains($"[0, {place}]", Assert.Throws<InvalidInputException>(() => reader.Read(0, values)).Message);
    }

    private static float[] Ramp(int slice) =>
        [.. Enumerable.Range(0, Views * Cells).Select(i => 1000f * slice + 30 * (i / Cells) + i % Cells)];

    /// <summary>The usual ramp in chunks, which counts how often each is touched.</summary>
    private sealed class Chunks(long[] shape, int[] sides, AxisOrder axes) : NumericArray("chunks", shape, "uint16")
    {
        public ConcurrentDictionary<(int Page, int Row, int Column), int> Unpacked { get; } = [];

        public int DamagedPage { get; init; } = -1;

        public override bool IsConcurrent => true;

        public override int ReadTogether(int axis) => sides[axis];

        protected override void Decode<T>(Box box, Memory<T> values)
        {
            if (box.Pages.Contains(DamagedPage))
                throw new InvalidDataException();

            HashSet<(int, int, int)> touched = [];
            for (int i = 0; i < values.Length; i++)
            {
                int[] at =
                [
                    box.Pages.First + i / box.PageLength,
                    box.Rows.First + i % box.PageLength / box.Columns.Count,
                    box.Columns.First + i % box.Columns.Count,
                ];
                values.Span[i] = T.CreateChecked(1000 * at[axes.Slice] + 30 * at[axes.Row] + at[axes.Column]);
                touched.Add((at[0] / sides[0], at[1] / sides[1], at[2] / sides[2]));
            }

            foreach ((int, int, int) chunk in touched)
                Unpacked.AddOrUpdate(chunk, 1, (_, times) => times + 1);
        }
    }
}

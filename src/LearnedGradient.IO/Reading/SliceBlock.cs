namespace LearnedGradient.IO;

/// <summary>Consecutive slices that have been unpacked, and are held in their stored type.</summary>
internal abstract class SliceBlock(Extent slices) : IDisposable
{
    public Extent Slices => slices;

    /// <summary>The memory that it occupies.</summary>
    public abstract long Bytes { get; }

    public static SliceBlock InMemory(Regrouping source, Extent slices) =>
        Decoding.HandOver(new NativeBuffer(slices.Count * source.SliceBytes), buffer =>
        {
            source.Read(source.Array.Whole.With(source.SliceAxis, slices), buffer);
            return new Held(source.Element, slices, buffer);
        });

    /// <summary>Goes through the array once, in bands of about this size, and writes each slice's share to its place.</summary>
    public static SliceBlock OnDisk(Regrouping source, Extent slices, long bandBytes) =>
        Decoding.HandOver(new SpillFile(source.Array.Path, slices.Count * source.SliceBytes), file =>
        {
            List<Box> bands = source.Cut(source.Array.Whole.With(source.SliceAxis, slices), bandBytes / source.Element.Size);
            using var buffer = new NativeBuffer(bands.Max(band => band.Count) * source.Element.Size);
            foreach (Box band in bands)
            {
                source.Read(band, buffer);
                Regrouping.InParallel(band[source.SliceAxis].Count, index => Write(band, index));
            }

            return new Spilled(source.Element, slices, file);

            void Write(Box band, int index)
            {
                (Extent outer, Extent inner, int size) = (band[source.Outer], band[source.Inner], source.Element.Size);
                long width = source.Array.Length(source.Inner);
                long sliceStart = (band[source.SliceAxis].First + index - slices.First) * source.SliceBytes;
                int linesPerWrite = inner.Count == width ? outer.Count : 1;
                for (int line = 0; line < outer.Count; line += linesPerWrite)
                {
                    long from = ((long)index * outer.Count + line) * inner.Count * size;
                    long to = sliceStart + ((outer.First + line) * width + inner.First) * size;
                    file.Write(to, buffer.Slice<byte>(from, linesPerWrite * inner.Count * size));
                }
            }
        });

    /// <summary>Gives one of the array's slices in stored order.</summary>
    public abstract void Read(int slice, Span<float> values);

    public abstract void Dispose();

    private sealed class Held(ElementType element, Extent slices, NativeBuffer buffer) : SliceBlock(slices)
    {
        public override long Bytes => buffer.Bytes;

        public override void Read(int slice, Span<float> values)
        {
            int bytes = values.Length * element.Size;
            element.Decode(buffer.Slice<byte>((long)(slice - Slices.First) * bytes, bytes), values);
            GC.KeepAlive(buffer);
        }

        public override void Dispose() => buffer.Dispose();
    }

    private sealed class Spilled(ElementType element, Extent slices, SpillFile file) : SliceBlock(slices)
    {
        private const int ValuesPerRead = 1 << 17;

        public override long Bytes => 0;

        public override void Read(int slice, Span<float> values)
        {
            using var bytes = new Pooled<byte>(ValuesPerRead * element.Size);
            long first = (long)(slice - Slices.First) * values.Length;
            for (int done = 0; done < values.Length; done += ValuesPerRead)
            {
                int count = Math.Min(ValuesPerRead, values.Length - done);
                file.Read((first + done) * element.Size, bytes.Span[..(count * element.Size)]);
                element.Decode(bytes.Span, values.Slice(done, count));
            }
        }

        public override void Dispose() => file.Dispose();
    }
}

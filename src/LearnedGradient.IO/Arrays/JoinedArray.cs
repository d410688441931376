namespace LearnedGradient.IO;

/// <summary>Runs of equally sized pages, from one array or from many, as a single stack.</summary>
internal sealed class JoinedArray(string path, IReadOnlyList<(NumericArray Array, Extent Pages)> parts)
    : NumericArray(path, ShapeOf(parts), parts[0].Array.Type)
{
    public override int ReadTogether(int axis) => parts[0].Array.ReadTogether(axis);

    public override void Dispose()
    {
        foreach ((NumericArray array, _) in parts)
            array.Dispose();
        base.Dispose();
    }

    protected override void Decode<T>(Box box, Memory<T> values)
    {
        int firstPage = 0;
        foreach ((NumericArray array, Extent pages) in parts)
        {
            Extent wanted = box.Pages.Intersect(new Extent(firstPage, pages.Length));
            if (wanted.Length > 0)
            {
                Box inPart = box with { Pages = wanted with { Start = pages.Start + wanted.Start - firstPage } };
                array.Read(inPart, values[((wanted.Start - box.Pages.Start) * box.PageLength)..]);
            }

            firstPage += pages.Length;
        }
    }

    private static long[] ShapeOf(IReadOnlyList<(NumericArray Array, Extent Pages)> parts) =>
        [parts.Sum(part => (long)part.Pages.Length), parts[0].Array.Length(1), parts[0].Array.Length(2)];
}

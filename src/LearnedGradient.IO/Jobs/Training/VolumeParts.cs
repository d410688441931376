namespace LearnedGradient.IO;

/// <summary>Draws runs of neighbouring slices from the volumes among some images, for scanners of any size.</summary>
internal sealed class VolumeParts
{
    // A subject with fewer slices is more likely a few samples than a volume.
    private const int LeastSlices = 16;

    private readonly CtImages images;
    private readonly int[][] volumes;
    private readonly VolumeSource swept;

    public VolumeParts(CtImages images)
    {
        (this.images, swept) = (images, VolumePhantom.From(images.DrawPart));
        volumes =
        [
            .. from index in Enumerable.Range(0, images.Count)
               group index by (images[index].Subject, images[index].Rows, images[index].Columns) into volume
               where volume.Count() >= LeastSlices
               select volume.ToArray(),
        ];
    }

    /// <summary>
    /// A square part at any zoom, turned and flipped. Voxels are taken for cubes, and several slices are averaged to reach the
    /// thickness. Without volumes, or for a blank part, a phantom is made of single images.
    /// </summary>
    public Tensor Draw(ImageGrid grid, int slices, double thickness, Random random) => Tensors.Scoped(() =>
    {
        if (volumes.Length == 0 || random.Chance(0.1))
            return swept(grid, slices, thickness, random);

        int[] volume = volumes[random.Next(volumes.Length)];
        (int rows, int columns) = (images[volume[0]].Rows, images[volume[0]].Columns);
        int most = Math.Min(Math.Min(rows, columns), 2 * grid.Rows);
        int side = (int)random.LogUniform(Math.Clamp(grid.Rows / 2, 1, most), most);
        int merged = Math.Clamp((int)Math.Round(thickness * side / grid.Rows), 1, Math.Max(1, volume.Length / slices));
        (int top, int left) = (random.Next(rows - side + 1), random.Next(columns - side + 1));
        int first = random.Next(Math.Max(0, volume.Length - slices * merged) + 1);
        Tensor part = stack(Mirrored(volume).Skip(first).Take(slices * merged)
            .Select(index => images.Read(index).narrow(0, top, side).narrow(1, left, side)));
        part = part.unflatten(0, slices, merged).mean([1]).rot90(random.Next(4), (1, 2)).flip(random.Next(3));
        part = CtImages.Resampled(part.unsqueeze(0), grid.Rows, grid.Columns)[0].contiguous();

        // Grey values often lie on a pedestal, which leaves their real textures faint.
        if (random.Chance(0.3))
            part = (part - part.mean() * random.Uniform(0.3, 1)).relu();
        return part.mean().ToSingle() > 0.01 * part.max().ToSingle() ? part : swept(grid, slices, thickness, random);
    });

    /// <summary>Up and down without end, for a part that is higher than its volume.</summary>
    private static IEnumerable<int> Mirrored(int[] volume) =>
        Enumerable.Repeat(volume[..^1].Concat(volume[1..].Reverse()), int.MaxValue).SelectMany(round => round);
}

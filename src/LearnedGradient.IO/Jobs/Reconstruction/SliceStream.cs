namespace LearnedGradient.IO;

/// <summary>Takes the images of a stack in order.</summary>
internal delegate void SliceSink(int slice, ReadOnlySpan<float> image);

/// <summary>Takes a stack through a method. In each round every rank reconstructs one batch, and rank 0 gets them all.</summary>
internal static class SliceStream
{
    // Small slices go in batches, to fill the projector's vector lanes. Large ones go alone, to bound the memory.
    private const int MostSlicesInBatch = 8;
    private const int MostValuesInBatch = 1 << 20;

    public static void Run(Scan scan, IReconstructor reconstructor, SliceSink sink, JobContext context)
    {
        (ImageGrid grid, ICluster cluster) = (scan.Acquisition.Geometry.Image, context.Cluster);
        int pixels = grid.Rows * grid.Columns, slices = scan.SliceCount;
        int batch = Math.Clamp(MostValuesInBatch / Math.Max(pixels, scan.Shape.SliceLength), 1, MostSlicesInBatch);
        batch = Math.Min(batch, Compute.DivideUp(slices, cluster.Size));
        float[] mine = new float[batch * pixels], round = new float[cluster.Rank == 0 ? cluster.Size * mine.Length : 0];
        for (int done = 0; done < slices; done += batch * cluster.Size)
        {
            context.Report((double)done / slices, $"slice {done + 1} of {slices}");
            using DisposeScope scope = NewDisposeScope();
            int first = done + cluster.Rank * batch;
            if (first < slices)
            {
                Tensor images = reconstructor.Reconstruct(scan.Read(first, Math.Min(batch, slices - first)).to(context.Hardware));
                if (!images.isfinite().all().item<bool>())
                {
                    throw new InvalidInputException(
                        scan.Path, "Its values overflow in the reconstruction.", "Scale them down, or check the model.");
                }

                images.cpu().contiguous().AsSpan().CopyTo(mine);
            }

            cluster.Gather(mine, round);
            context.Cancellation.ThrowIfCancellationRequested();
            for (int slice = 0; cluster.Rank == 0 && slice < Math.Min(batch * cluster.Size, slices - done); slice++)
                sink(done + slice, round.AsSpan(slice * pixels, pixels));
        }

        context.Report(1, $"slice {slices} of {slices}");
    }
}

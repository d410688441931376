using System.Runtime.InteropServices;

namespace LearnedGradient;

/// <summary>Works on the same part of two tensors.</summary>
internal delegate void PartWork(Span<float> target, ReadOnlySpan<float> source);

/// <summary>The crossing between tensors and plain memory.</summary>
internal static class Tensors
{
    /// <summary>The memory of a contiguous float32 CPU tensor, valid until the tensor is disposed.</summary>
    public static Span<float> AsSpan(this Tensor tensor) =>
        tensor.device_type == DeviceType.CPU && tensor.dtype == ScalarType.Float32
            ? MemoryMarshal.Cast<byte, float>(tensor.bytes)
            : throw new ArgumentException($"Expected a float32 tensor on the CPU, but got {tensor.dtype} on {tensor.device}.");

    /// <summary>The start of the same. It goes through the first element alone, since a span cannot cover over 2 GB.</summary>
    public static unsafe float* Address(this Tensor contiguous) =>
        (float*)System.Runtime.CompilerServices.Unsafe.AsPointer(ref MemoryMarshal.GetReference(contiguous.view(-1)[0].AsSpan()));

    /// <summary>Whether span code may stand in for libtorch: float32 on the CPU, not empty, with no gradient to keep.</summary>
    public static bool IsPlain(this Tensor tensor) =>
        tensor is { device_type: DeviceType.CPU, dtype: ScalarType.Float32, NumberOfElements: > 0 }
        && !(tensor.requires_grad && is_grad_enabled());

    public static float[] ToFloats(this Tensor tensor)
    {
        using DisposeScope scope = NewDisposeScope();
        return tensor.detach().cpu().contiguous().AsSpan().ToArray();
    }

    /// <summary>A CPU tensor with its own copy of the values.</summary>
    public static Tensor From(ReadOnlySpan<float> values, params long[] shape)
    {
        Tensor tensor = empty(shape, ScalarType.Float32, CPU);
        values.CopyTo(tensor.AsSpan());
        return tensor;
    }

    /// <summary>libtorch's <c>copy_</c> within one shape. A stack's images or rows are shared among our threads.</summary>
    public static Tensor CopyFrom(this Tensor target, Tensor source)
    {
        if (target.shape is not ([> 1, _, _] or [_, _, _, _]) || !target.IsPlain() || !source.IsPlain())
            return target.copy_(source);

        using DisposeScope scope = NewDisposeScope();
        int axis = target.size(0) >= Compute.Threads && target.stride(0) > 1 ? 0 : -2;
        (Tensor[] targets, Tensor[] sources) = (target.chunk(Compute.Threads, axis), source.chunk(Compute.Threads, axis));
        Compute.For(targets.Length, part => targets[part].copy_(sources[part]));
        return target;
    }

    /// <summary>A contiguous copy, made by our threads.</summary>
    public static Tensor Copy(this Tensor source) => empty(source.shape, source.dtype, source.device).CopyFrom(source);

    /// <summary>
    /// Runs span code over plain, contiguous tensors of one size, in parts that our threads share. libtorch has one thread,
    /// and a pass over a volume would be a serial stage.
    /// </summary>
    public static unsafe Tensor InParts(this Tensor target, Tensor source, PartWork work)
    {
        const int Part = 1 << 16;
        ArgumentOutOfRangeException.ThrowIfNotEqual(source.numel(), target.numel());
        using DisposeScope scope = NewDisposeScope();
        float* to = target.Address(), from = source.contiguous().Address();
        long length = target.numel();
        Compute.For((int)((length + Part - 1) / Part), part =>
        {
            (long first, int count) = ((long)part * Part, (int)Math.Min(Part, length - (long)part * Part));
            work(new(to + first, count), new(from + first, count));
        });
        return target;
    }

    /// <summary>The product as a new tensor. Our threads make it if the factor is one number.</summary>
    public static Tensor Times(this Tensor values, Tensor factor) => AsNumber(values, factor) is { } number
        ? empty(values.shape, ScalarType.Float32).InParts(values, (product, part) => Spans.Multiply(part, number, product))
        : values * factor;

    /// <summary>Likewise the quotient.</summary>
    public static Tensor Over(this Tensor values, Tensor divisor) => AsNumber(values, divisor) is { } number
        ? empty(values.shape, ScalarType.Float32).InParts(values, (quotient, part) => Spans.Divide(part, number, quotient))
        : values / divisor;

    /// <summary>Adds a tensor of the same shape in place: on our threads, where both are plain.</summary>
    public static Tensor Plus(this Tensor target, Tensor other) => target.IsPlain() && other.IsPlain() && target.is_contiguous()
        ? target.InParts(other, (sum, part) => Spans.Add(sum, part, sum))
        : target.add_(other);

    /// <summary>A view of some indices along one dimension.</summary>
    public static Tensor Part(this Tensor tensor, Extent indices, int dimension = 0) =>
        tensor.narrow(dimension, indices.First, indices.Count);

    /// <summary>Some indices along one dimension: a view if they are consecutive, and otherwise a copy.</summary>
    public static Tensor Pick(this Tensor values, IReadOnlyList<int> indices, int dimension) =>
        indices.SequenceEqual(Enumerable.Range(indices[0], indices.Count))
            ? values.narrow(dimension, indices[0], indices.Count)
            : values.index_select(dimension, tensor([.. indices.Select(index => (long)index)], device: values.device));

    /// <summary>Runs a computation and frees every tensor that it made, apart from its result.</summary>
    public static Tensor Scoped(Func<Tensor> compute)
    {
        using DisposeScope scope = NewDisposeScope();
        return scope.MoveToOuter(compute());
    }

    /// <summary>The sum over everything but the batch dimension.</summary>
    public static Tensor SumEach(this Tensor batch) => batch.reshape(batch.shape[0], -1).sum(1);

    /// <summary>The mean over everything but the batch dimension.</summary>
    public static Tensor MeanEach(this Tensor batch) => batch.reshape(batch.shape[0], -1).mean([1]);

    private static float? AsNumber(Tensor values, Tensor operand) =>
        values.IsPlain() && operand.IsPlain() && operand.numel() == 1 ? operand.ToSingle() : null;
}

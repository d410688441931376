namespace LearnedGradient.Cuda.Tests;

/// <summary>Host memory that a kernel may touch.</summary>
internal readonly record struct Allocation(long Start, long Bytes, bool Output)
{
    public bool Allows(long start, int bytes, bool write) => write == Output && start >= Start && start + bytes <= Start + Bytes;
}

/// <summary>
/// Interprets one GPU thread on host memory. ILGPU's CPU accelerator runs the C#, so only this sees what its compiler made.
/// An unknown instruction, an unset register, and a misaligned or stray access all throw.
/// </summary>
internal sealed unsafe class PtxThread(PtxProgram program, Dictionary<string, byte[]> arguments, Allocation[] memory)
{
    private readonly Dictionary<string, long> registers = [];

    public void Run(int block, int threadsInBlock, int thread)
    {
        registers.Clear();
        (registers["%ctaid.x"], registers["%ntid.x"], registers["%tid.x"]) = (block, threadsInBlock, thread);
        for (int next = 0; ;)
        {
            (string code, string[] operands, string? guard, bool negated) = program.Instructions[next++];
            if (guard is not null && registers[guard] == Bits(negated))
                continue;

            switch (code)
            {
                case "ret":
                    return;
                case "bra" or "bra.uni":
                    next = program.Labels[operands[0]];
                    break;
                case "st.f32":
                    *Access(operands[0], 1, write: true) = (int)Value(operands[1]);
                    break;
                case "ld.f32" or "ld.v2.f32" or "ld.v4.f32":
                    int* source = Access(operands[^1], operands.Length - 1, write: false);
                    for (int i = 0; i < operands.Length - 1; i++)
                        registers[operands[i]] = source[i];
                    break;
                default:
                    registers[operands[0]] = Evaluate(code, operands);
                    break;
            }
        }
    }

    private static long Bits(float value) => BitConverter.SingleToInt32Bits(value);

    private static long Bits(bool value) => value ? 1 : 0;

    private static (string Base, int Offset) Address(string operand) =>
        operand.Split('+') is [string name, string offset] ? (name, int.Parse(offset, provider: null)) : (operand, 0);

    private long Evaluate(string code, string[] operands)
    {
        return code switch
        {
            "ld.param.b32" or "ld.param.f32" => BitConverter.ToInt32(Argument()),
            "ld.param.b64" => BitConverter.ToInt64(Argument()),
            "mov.b32" or "mov.f32" or "cvt.s32.s64" => Int(1),
            "selp.b32" or "selp.f32" => Int(3) != 0 ? Int(1) : Int(2),
            "add.u64" => Value(operands[1]) + Value(operands[2]),
            "mul.wide.u32" => (long)(uint)Int(1) * (uint)Int(2),
            "add.s32" => Int(1) + Int(2),
            "sub.s32" => Int(1) - Int(2),
            "mul.lo.s32" => Int(1) * Int(2),
            "mad.lo.s32" => Int(1) * Int(2) + Int(3),
            "min.s32" => Math.Min(Int(1), Int(2)),
            "max.s32" => Math.Max(Int(1), Int(2)),
            "div.s32" => Int(1) / Int(2),
            "rem.s32" => Int(1) % Int(2),
            "add.f32" => Bits(Float(1) + Float(2)),
            "sub.f32" => Bits(Float(1) - Float(2)),
            "mul.f32" => Bits(Float(1) * Float(2)),
            "div.rn.f32" => Bits(Float(1) / Float(2)),
            "rcp.rn.f32" => Bits(1 / Float(1)),
            "sqrt.rn.f32" => Bits(MathF.Sqrt(Float(1))),
            "neg.f32" => Bits(-Float(1)),
            "abs.f32" => Bits(MathF.Abs(Float(1))),
            "min.f32" => Bits(float.MinNumber(Float(1), Float(2))),
            "max.f32" => Bits(float.MaxNumber(Float(1), Float(2))),
            "cvt.rmi.f32.f32" => Bits(MathF.Floor(Float(1))),
            "cvt.rpi.f32.f32" => Bits(MathF.Ceiling(Float(1))),
            "cvt.rn.f32.s32" => Bits(Int(1)),
            "cvt.rzi.s32.f32" => (int)Float(1),
            "setp.lt.s32" => Bits(Int(1) < Int(2)),
            "setp.le.s32" => Bits(Int(1) <= Int(2)),
            "setp.gt.s32" => Bits(Int(1) > Int(2)),
            "setp.eq.s32" => Bits(Int(1) == Int(2)),
            "setp.ge.s32" => Bits(Int(1) >= Int(2)),
            "setp.lt.f32" => Bits(Float(1) < Float(2)),
            "setp.le.f32" => Bits(Float(1) <= Float(2)),
            "setp.ge.f32" => Bits(Float(1) >= Float(2)),
            "setp.gt.f32" => Bits(Float(1) > Float(2)),
            "setp.leu.f32" => Bits(!(Float(1) > Float(2))),
            "setp.geu.f32" => Bits(!(Float(1) < Float(2))),
            _ => throw new NotSupportedException($"The interpreter has yet to learn {code}."),
        };

        int Int(int operand) => (int)Value(operands[operand]);

        float Float(int operand) => BitConverter.Int32BitsToSingle(Int(operand));

        ReadOnlySpan<byte> Argument()
        {
            (string name, int offset) = Address(operands[1]);
            return arguments[name].AsSpan(offset);
        }
    }

    private long Value(string operand) => operand switch
    {
        ['%', ..] => registers[operand],
        ['0', 'f', .. string hexadecimal] => Convert.ToInt32(hexadecimal, 16),
        _ => long.Parse(operand, provider: null),
    };

    private int* Access(string operand, int floats, bool write)
    {
        (string register, int offset) = Address(operand);
        (long start, int bytes) = (registers[register] + offset, floats * sizeof(float));
        return memory.Any(part => part.Allows(start, bytes, write)) && start % bytes == 0
            ? (int*)start
            : throw new InvalidOperationException($"{program.Entry} makes a stray or misaligned access through {operand}.");
    }
}

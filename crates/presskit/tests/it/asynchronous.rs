//! The tokio adapters, on a runtime.

use crate::streams::{formats, whole};
use presskit::{AsyncReader, AsyncWriter, Strict};
use presskit_core::conformance::samples;
use tokio::io::{AsyncReadExt, AsyncWriteExt, BufReader, duplex};
use tokio::net::{TcpListener, TcpStream};

fn run(test: impl Future<Output = ()>) {
    tokio::runtime::Builder::new_current_thread().enable_io().build().unwrap().block_on(test);
}

#[test]
fn every_format_crosses_a_narrow_pipe_in_both_directions() {
    let input = samples::text(20_000, 1);
    for (name, mut encoder, decoder) in formats() {
        let (code, input) = (whole(&mut encoder, &input), input.clone());
        run(async {
            let (near, far) = duplex(7);
            let original = input.clone();
            let sending = tokio::spawn(async move {
                let mut writer = AsyncWriter::new(near, encoder);
                writer.write_all(&original).await.unwrap();
                writer.shutdown().await.unwrap();
                (writer.total_in(), writer.total_out())
            });
            let (mut reader, mut output) =
                (AsyncReader::new(BufReader::new(far), Strict::new(decoder)), Vec::new());
            reader.read_to_end(&mut output).await.unwrap();
            assert!(output == input, "{name}");
            assert_eq!(sending.await.unwrap(), (input.len() as u64, code.len() as u64), "{name}");
        });
    }
    for (name, encoder, decoder) in formats() {
        run(async {
            let mut reader = AsyncReader::new(&input[..], encoder);
            let mut writer = AsyncWriter::new(Vec::new(), Strict::new(decoder));
            tokio::io::copy(&mut reader, &mut writer).await.unwrap();
            assert!(writer.finish().await.unwrap() == input, "{name}");
        });
    }
}

#[test]
fn a_flushed_message_arrives_while_the_connection_stays_open() {
    for (name, encoder, decoder) in formats().filter(|(name, ..)| ["pkit", "gzip"].contains(name)) {
        run(async {
            let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
            let client = TcpStream::connect(listener.local_addr().unwrap()).await.unwrap();
            let mut writer = AsyncWriter::new(client, encoder);
            let mut reader =
                AsyncReader::new(BufReader::new(listener.accept().await.unwrap().0), decoder);
            for seed in 0..3 {
                let (message, mut received) = (samples::text(500, seed), [0; 500]);
                writer.write_all(&message).await.unwrap();
                writer.flush().await.unwrap();
                reader.read_exact(&mut received).await.unwrap();
                assert_eq!(received[..], message, "{name}");
            }
            drop(writer);
            let error = reader.read_u8().await.unwrap_err();
            assert!(error.to_string().contains("truncated"), "{name}: {error}");
        });
    }
}

#[test]
fn a_copy_from_a_slow_source_need_not_end_a_block_at_each_pause() {
    let input = samples::text(8_000, 1);
    for (name, mut encoder, _) in formats() {
        let code = whole(&mut encoder, &input);
        for syncs in [false, true] {
            encoder.reset();
            run(async {
                let ((mut near, mut far), original) = (duplex(1024), input.clone());
                tokio::spawn(async move { near.write_all(&original).await });
                let mut writer = AsyncWriter::new(Vec::new(), &mut encoder).sync_on_flush(syncs);
                tokio::io::copy(&mut far, &mut writer).await.unwrap();
                let is_same = writer.finish().await.unwrap() == code;
                assert!(if syncs { !is_same || name != "gzip" } else { is_same }, "{name}");
            });
        }
    }
}
